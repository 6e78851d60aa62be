import { type CallHead, Code, type Limits, type Progress, type Status, StatusError } from '@switchyard/core';
import { Timer } from '@switchyard/core/internal';
import { parseContentType } from '../grpc/content-type.js';
import { type HeaderSection, quote } from '../grpc/header-section.js';
import { type Fields, metadataToFields, NO_FIELDS, sizeOfFields } from '../grpc/metadata-fields.js';
import { describeOversized } from '../grpc/request.js';
import { readHttpFailure, readStatus } from '../grpc/response.js';
import { formatTimeout } from '../grpc/timeout.js';
import type { FieldSet } from '../h2/hpack/encoder.js';
import { ErrorCode, errorName } from '../h2/protocol.js';
import { TIMEOUT_FIELD_BYTES } from './outflow.js';
import { Http2Stream, type StreamHost, TRUNCATED_MESSAGE } from './stream.js';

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

/** How long a response that is not gRPC may take to bring a `grpc-status` in its trailers. */
const ERROR_PAGE_MS = 200;

export class Http2ClientStream extends Http2Stream {
  readonly #host: ClientStreamHost;
  #requestFields: FieldSet | undefined;
  #metadata: Fields = NO_FIELDS;
  #timeoutMs: number | undefined;
  #queuedAt: number | undefined;
  #hasResponse = false;
  #hasEnded = false;
  /** A failure that the first block of headers showed. A `grpc-status` in the trailers overrules it. */
  #earlyFailure: Status | undefined;
  /** Runs while the body of a response that is not gRPC is being dropped. */
  #errorPageTimer: Timer | undefined;
  #onOpened: (() => void) | undefined;
  /** How the call ended, while that waits behind the backlog. */
  #outcome: Status | undefined;
  #progress: Progress = 'processed';

  constructor(host: ClientStreamHost, limits: Limits) {
    super(host, limits);
    this.#host = host;
  }

  override get accepted(): boolean {
    return this.#hasResponse;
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
    if (this.#errorPageTimer === undefined) super.onData(bytes, start, end);
  }

  onHeaders(section: HeaderSection, endsStream: boolean): void {
    this.hasPeerEnded = endsStream;
    if (section.isOversized) {
      this.#giveUp({ code: Code.RESOURCE_EXHAUSTED, message: describeOversized(section, 'maxHeaderListBytes') });
    } else if (section.malformation !== undefined) {
      this.violated(ErrorCode.PROTOCOL_ERROR, section.malformation);
    } else if (section.defect !== undefined) {
      this.#giveUp({ code: Code.INTERNAL, message: `bad response headers: ${section.defect}` });
    } else if (!this.#hasResponse) {
      this.#readResponse(section, endsStream);
    } else if (endsStream && section.isTrailers) {
      // OK cannot overrule an error page, whose body has been dropped.
      const isDecisive = section.status !== undefined && (section.status !== '0' || this.#errorPageTimer === undefined);
      this.#conclude(isDecisive ? readStatus(section) : (this.#earlyFailure ?? readStatus(section)));
    } else {
      this.violated(ErrorCode.PROTOCOL_ERROR, 'a second block of headers is not trailers that end the stream');
    }
  }

  onDataEnd(): void {
    const message = 'the response ended without trailers, so it has no grpc-status';
    this.#conclude(this.#earlyFailure ?? { code: Code.INTERNAL, message });
  }

  onReset(code: number): void {
    const isRefused = code === ErrorCode.REFUSED_STREAM && !this.#hasResponse;
    const message = `the server reset the stream with ${errorName(code)}`;
    this.lose(
      this.#earlyFailure ?? { code: CODES_BY_RESET.get(code) ?? Code.INTERNAL, message },
      isRefused ? 'refused' : 'processed',
    );
  }

  /** The whole messages in the backlog still come first. */
  override lose(status: Status, progress: Progress = 'processed'): void {
    if (this.#outcome !== undefined) return;
    this.#errorPageTimer?.cancel();
    this.#outcome = status;
    this.#progress = this.id === 0 ? 'unsent' : progress;
    this.leaveWire();
    this.deframer.finish();
    this.endInput();
  }

  protected override dispose(): void {
    this.#errorPageTimer?.cancel();
    super.dispose();
  }

  protected admitData(): boolean {
    if (!this.#hasResponse) this.violated(ErrorCode.PROTOCOL_ERROR, 'DATA comes before the response headers');
    return this.#hasResponse;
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
    if (head.compression !== undefined && head.compression !== 'identity') {
      this.algorithm = settings.compressors.get(head.compression);
      if (this.algorithm === undefined) {
        throw new StatusError(Code.INTERNAL, settings.compressors.describeUnknown(quote(head.compression)));
      }
    }
    this.#requestFields = this.#host.requestFields(head);
    // Metadata that a gateway forwards has its own caller's user-agent, and a request may have only one.
    head.metadata.delete('user-agent');
    this.#metadata = metadataToFields(head.metadata);
    this.#timeoutMs = head.timeoutMs;
    const timeoutSize = head.timeoutMs === undefined ? 0 : TIMEOUT_FIELD_BYTES;
    outflow.checkHeaderList(this.#requestFields.size + timeoutSize + sizeOfFields(this.#metadata), 'request headers');
    if (!this.#host.admit(this)) this.#queuedAt = performance.now();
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

  #readResponse(section: HeaderSection, endsStream: boolean): void {
    const { httpStatus } = section;
    if (!section.isResponse) {
      this.violated(ErrorCode.PROTOCOL_ERROR, 'the response must have :status and no other pseudo-header');
    } else if (httpStatus !== '200' && /^1\d\d$/.test(httpStatus) && !endsStream) {
      this.host.countUseless();
    } else if (httpStatus !== '200' || parseContentType(section.contentType) === false) {
      this.#readErrorPage(section, endsStream);
    } else if (endsStream) {
      this.#conclude(readStatus(section));
    } else {
      this.#hasResponse = true;
      this.deframer.encoding = section.encoding;
      // Some proxies follow the one block of a failed call with an empty DATA frame.
      if (section.status !== undefined && section.status !== '0') this.#earlyFailure = readStatus(section);
      this.receiveHeaders(this.#earlyFailure?.trailers?.clone() ?? section.takeMetadata());
    }
  }

  #readErrorPage(section: HeaderSection, endsStream: boolean): void {
    const hasStatus = section.status !== undefined && (endsStream || section.status !== '0');
    const status = hasStatus ? readStatus(section) : readHttpFailure(section);
    if (hasStatus || endsStream) {
      this.#giveUp(status);
    } else {
      this.#hasResponse = true;
      this.#earlyFailure = status;
      this.#errorPageTimer = new Timer(ERROR_PAGE_MS, () => this.#giveUp(status));
    }
  }

  /** The server has ended its half. */
  #conclude(status: Status): void {
    if (!this.#hasEnded) this.reset(ErrorCode.NO_ERROR);
    this.lose(status);
  }

  #giveUp(status: Status): void {
    if (!this.#hasEnded || !this.hasPeerEnded) this.reset(ErrorCode.CANCEL);
    this.lose(status);
  }
}
