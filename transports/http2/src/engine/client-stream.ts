import { type CallHead, Code, type Metadata, type Progress, type Status } from '@switchyard/core';
import {
  callFields,
  type Fields,
  formatTimeout,
  type HeaderSection,
  NO_FIELDS,
  type ResponseListener,
  ResponseReader,
  TRUNCATED_MESSAGE,
} from '@switchyard/protocol';
import type { FieldSet } from '../h2/hpack/encoder.js';
import { ErrorCode, errorName } from '../h2/protocol.js';
import { Http2Stream, type StreamHost } from './stream.js';

export interface ClientStreamHost extends StreamHost {
  /** The fields that every such request begins with. */
  requestFields(head: CallHead): FieldSet;
  /** Opens the stream now and returns true, or else does so when the server has room. */
  admit(stream: Http2ClientStream): boolean;
}

const CODES_BY_RESET = new Map<number, Code>([
  [ErrorCode.REFUSED_STREAM, Code.UNAVAILABLE],
  [ErrorCode.CANCEL, Code.CANCELLED],
  [ErrorCode.ENHANCE_YOUR_CALM, Code.RESOURCE_EXHAUSTED],
  [ErrorCode.INADEQUATE_SECURITY, Code.PERMISSION_DENIED],
]);

export class Http2ClientStream extends Http2Stream implements ResponseListener {
  declare protected readonly host: ClientStreamHost;
  readonly #response = new ResponseReader(this);
  #requestFields: FieldSet | undefined;
  #metadata: Fields = NO_FIELDS;
  #timeoutMs: number | undefined;
  #queuedAt: number | undefined;
  #hasEnded = false;
  #onOpened: (() => void) | undefined;
  /** How the call ended, while that waits behind the backlog. */
  #outcome: Status | undefined;
  #progress: Progress = 'processed';

  override get accepted(): boolean {
    return this.#response.hasResponse;
  }

  open(id: number): void {
    const waitedMs = this.#queuedAt === undefined ? 0 : performance.now() - this.#queuedAt;
    const timeout = this.#timeoutMs === undefined ? undefined : formatTimeout(this.#timeoutMs - waitedMs);
    this.host.outflow.sendHeaders(id, this.#requestFields as FieldSet, this.#metadata, false, timeout);
    this.#metadata = NO_FIELDS;
    this.enterWire(id);
    this.#onOpened?.();
  }

  whenStarted(callback: () => void): boolean {
    const isWaiting = this.id === 0 && !this.isOffWire;
    if (isWaiting) this.#onOpened = callback;
    return isWaiting;
  }

  override onData(bytes: Buffer, start: number, end: number): void {
    if (!this.#response.isErrorPage) super.onData(bytes, start, end);
  }

  onHeaders(section: HeaderSection, endsStream: boolean): void {
    this.hasPeerEnded = endsStream;
    this.#response.readHeaders(section, endsStream);
  }

  onDataEnd(): void {
    this.#response.endWithoutTrailers();
  }

  onResponse(headers: Metadata, encoding: string | undefined): void {
    this.deframer.encoding = encoding;
    this.receiveHeaders(headers);
  }

  onInterimResponse(): void {
    this.host.countUseless();
  }

  onResponseEnded(status: Status): void {
    if (!this.#hasEnded) this.resetWith(ErrorCode.NO_ERROR);
    this.lose(status);
  }

  onResponseRejected(status: Status): void {
    if (!this.#hasEnded || !this.hasPeerEnded) this.resetWith(ErrorCode.CANCEL);
    this.lose(status);
  }

  onResponseMalformed(problem: string): void {
    this.violated(ErrorCode.PROTOCOL_ERROR, problem);
  }

  onReset(code: number): void {
    const isRefused = code === ErrorCode.REFUSED_STREAM && !this.#response.hasResponse;
    const message = `the server reset the stream with ${errorName(code)}`;
    this.lose(
      this.#response.earlyFailure ?? { code: CODES_BY_RESET.get(code) ?? Code.INTERNAL, message },
      isRefused ? 'refused' : 'processed',
    );
  }

  /** The whole messages in the backlog still come first. */
  override lose(status: Status, progress: Progress = 'processed'): void {
    if (this.#outcome !== undefined) return;
    this.#response.dispose();
    this.#outcome = status;
    this.#progress = this.id === 0 ? 'unsent' : progress;
    this.leaveWire();
    this.deframer.finish();
    this.endInput();
  }

  protected override dispose(): void {
    this.#response.dispose();
    super.dispose();
  }

  protected admitData(): boolean {
    if (!this.#response.hasResponse) this.violated(ErrorCode.PROTOCOL_ERROR, 'DATA comes before the response headers');
    return this.#response.hasResponse;
  }

  protected onInputEnded(): void {
    const outcome = this.#outcome as Status;
    const isTruncated = outcome.code === Code.OK && this.deframer.isInsideMessage;
    this.receiveStatus(isTruncated ? TRUNCATED_MESSAGE : outcome, this.#progress);
  }

  protected onOutputEnded(): void {
    this.#hasEnded = true;
  }

  protected transmitHead(head: CallHead): void {
    const { outflow, settings } = this.host;
    this.algorithm = settings.compressors.forRequest(head.compression);
    this.#requestFields = this.host.requestFields(head);
    this.#metadata = callFields(head, this.#requestFields.size, outflow.headerLimits);
    this.#timeoutMs = head.timeoutMs;
    if (!this.host.admit(this)) this.#queuedAt = performance.now();
  }

  protected transmitHalfClose(): void {
    this.endOutput('data');
  }

  protected transmitHeaders(): void {
    throw new Error('only a server sends response headers');
  }

  protected transmitStatus(): void {
    throw new Error('only a server sends a status');
  }
}
