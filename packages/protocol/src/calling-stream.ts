import {
  type BufferPool,
  type CallHead,
  Code,
  type Limits,
  type Metadata,
  type Progress,
  type Status,
} from '@switchyard/core';
import type { Bytes } from '@switchyard/core/internal';
import type { ClientExchange, ClientExchangeListener } from './client-exchange.js';
import type { OnSent } from './exchange.js';
import { type HeaderSection, sectionOf } from './headers/header-section.js';
import { type Fields, NO_FIELDS, sizeOfFields } from './headers/metadata-fields.js';
import { type ResponseListener, ResponseReader } from './headers/response-reader.js';
import { formatTimeout, TIMEOUT_FIELD } from './headers/timeout.js';
import { callFields, type MethodFields } from './headers/write-request.js';
import type { Compressors } from './messages/compression.js';
import { TRUNCATED_MESSAGE } from './messages/framed-stream.js';
import { PassingStream } from './passing-stream.js';

/** What the calls of one client's connection share. */
export interface CallingSettings {
  readonly pool: BufferPool;
  readonly compressors: Compressors;
  readonly isSecure: boolean;
  /** The application's, which goes before Switchyard's own. */
  readonly userAgent: string | undefined;
  /** The largest block of headers to read, counting 32 bytes more for each field. */
  readonly maxHeaderListBytes: number;
}

/** The client's side of one call. The exchange does the flow control: a pause holds the server back. */
export class CallingStream extends PassingStream implements ClientExchangeListener, ResponseListener {
  readonly #exchange: ClientExchange;
  readonly #settings: CallingSettings;
  readonly #methodFields: MethodFields<Fields>;
  readonly #response = new ResponseReader(this);
  #headers: Fields = NO_FIELDS;
  #deadline: number | undefined;
  #hasStarted = false;
  #onStarted: (() => void) | undefined;
  #isEndHeld = false;
  /** A first block that has a status. Only what follows shows whether it is the whole response. */
  #heldSection: HeaderSection | undefined;
  /** How the call ended, while that waits behind the backlog. */
  #outcome: Status | undefined;
  #progress: Progress = 'processed';

  constructor(exchange: ClientExchange, limits: Limits, settings: CallingSettings, methodFields: MethodFields<Fields>) {
    super(limits, settings.pool, settings.compressors);
    this.#exchange = exchange;
    this.#settings = settings;
    this.#methodFields = methodFields;
  }

  override get accepted(): boolean {
    return this.#response.hasResponse;
  }

  whenStarted(callback: () => void): boolean {
    const isWaiting = !this.#hasStarted && this.#outcome === undefined;
    if (isWaiting) this.#onStarted = callback;
    return isWaiting;
  }

  takeHeaders(): Fields {
    const deadline = this.#deadline;
    const headers = this.#headers;
    this.#headers = NO_FIELDS;
    this.#hasStarted = true;
    this.#onStarted?.();
    return deadline === undefined ? headers : [...headers, TIMEOUT_FIELD, formatTimeout(deadline - performance.now())];
  }

  onHeaders(headers: Fields): void {
    this.#readHeldSection(false);
    if (this.#outcome !== undefined) return;
    const section = sectionOf(headers, this.#settings.maxHeaderListBytes);
    const { hasResponse } = this.#response;
    if (!hasResponse && section.status !== undefined) this.#heldSection = section;
    else this.#response.readHeaders(section, hasResponse);
  }

  onData(bytes: Bytes): void {
    this.#readHeldSection(false);
    if (this.#outcome !== undefined || this.#response.isErrorPage || !this.isReading) return;
    this.deframer.push(bytes, 0, bytes.length);
    this.#pace();
  }

  onEnd(): void {
    this.#readHeldSection(true);
    if (this.#outcome === undefined) this.#response.endWithoutTrailers();
  }

  onFailure(status: Status, progress: Progress): void {
    this.#readHeldSection(true);
    this.lose(this.#response.earlyFailure ?? status, this.accepted ? 'processed' : progress);
  }

  onResponse(headers: Metadata, encoding: string | undefined): void {
    this.deframer.encoding = encoding;
    this.receiveHeaders(headers);
  }

  onInterimResponse(): void {}

  onResponseEnded(status: Status): void {
    this.#exchange.close();
    this.lose(status);
  }

  onResponseRejected(status: Status): void {
    this.lose(status);
  }

  onResponseMalformed(problem: string): void {
    this.#exchange.close('malformed');
    this.lose({ code: Code.INTERNAL, message: `the response breaks HTTP's rules: ${problem}` });
  }

  /** The whole messages in the backlog still come first. */
  override lose(status: Status, progress: Progress = 'processed'): void {
    if (this.#outcome !== undefined) return;
    this.#outcome = status;
    this.#progress = this.#hasStarted ? progress : 'unsent';
    this.#response.dispose();
    this.#exchange.close('cancelled');
    this.deframer.finish();
    this.#pace();
  }

  override resumeInput(): void {
    super.resumeInput();
    this.deframer.resume();
    this.#pace();
  }

  onPackerDrained(): void {
    if (this.#isEndHeld) this.#exchange.end();
  }

  protected transmitHead(head: CallHead): void {
    this.algorithm = this.#settings.compressors.forRequest(head.compression);
    const common = this.#methodFields.for(head);
    const metadata = callFields(head, sizeOfFields(common), this.#exchange.headerLimits);
    this.#headers = metadata.length === 0 ? common : [...common, ...metadata];
    if (head.timeoutMs !== undefined) this.#deadline = performance.now() + head.timeoutMs;
    this.#exchange.start(this);
  }

  protected passOn(prefixed: Bytes, onSent: OnSent): void {
    this.#exchange.write(prefixed, onSent);
  }

  protected transmitHalfClose(): void {
    if (this.isCompressing) this.#isEndHeld = true;
    else this.#exchange.end();
  }

  /** `dispose` follows, and breaks the exchange off. */
  protected transmitCancel(): void {}
  protected transmitHeaders(): void {}
  protected transmitStatus(): void {}

  protected dispose(): void {
    this.#response.dispose();
    this.deframer.dispose();
    this.stopCompressing();
    this.#exchange.close('cancelled');
  }

  #readHeldSection(endsResponse: boolean): void {
    const section = this.#heldSection;
    this.#heldSection = undefined;
    if (section !== undefined) this.#response.readHeaders(section, endsResponse);
  }

  #pace(): void {
    const { deframer } = this;
    const outcome = this.#outcome;
    if (!this.isReading) return;
    if (outcome === undefined) {
      const mustWait = deframer.isBusy || (this.memoryAccount.isTight && deframer.admitNext() === undefined);
      if (mustWait) this.#exchange.pause();
      else this.#exchange.resume();
    } else if (!deframer.isBusy) {
      const isTruncated = outcome.code === Code.OK && deframer.isInsideMessage;
      this.receiveStatus(isTruncated ? TRUNCATED_MESSAGE : outcome, this.#progress);
    }
  }
}
