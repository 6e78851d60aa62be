import { type CallHead, Code, type Codec, type Limits, Metadata, type Status } from '@switchyard/core';
import { CALL_BYTES } from '@switchyard/core/internal';
import {
  type Fields,
  type HeaderSection,
  headerFields,
  NO_FIELDS,
  PLAIN_OK_FIELDS,
  type Refusal,
  statusFields,
  TRUNCATED_MESSAGE,
} from '@switchyard/protocol';
import type { FieldSet } from '../h2/hpack/encoder.js';
import { ErrorCode } from '../h2/protocol.js';
import type { ResponseFields } from './response-fields.js';
import { Http2Stream, type StreamHost } from './stream.js';

export interface ServerStreamHost extends StreamHost {
  readonly responseFields: ResponseFields;
  /** Charges the client for a call that it reset before any answer. Throws once there have been too many. */
  countReset(): void;
}

/** How much of a refused HTTP request is thrown away before its client is told to stop. */
export const MAX_DISCARDED_BYTES = 32 * 1024;

export class Http2ServerStream extends Http2Stream {
  readonly #host: ServerStreamHost;
  readonly #contentSubtype: string | undefined;
  readonly #acceptedCompressions: readonly string[] | undefined;
  readonly #contentLength: number | undefined;
  #bodyBytes = 0;
  #hasResponded = false;
  #trailerSet: FieldSet | undefined;
  #trailers: Fields = NO_FIELDS;
  /** Set if the answer is an HTTP error. Such a stream stays until both sides have ended it. */
  #httpError: 'sending' | 'sent' | undefined;

  constructor(host: ServerStreamHost, limits: Limits, id: number, section: HeaderSection, head: CallHead | undefined) {
    super(host, limits);
    this.#host = host;
    this.#contentSubtype = head?.contentSubtype;
    this.#acceptedCompressions = head?.acceptedCompressions;
    this.#contentLength = section.contentLength === undefined ? undefined : Number(section.contentLength);
    this.deframer.encoding = head?.compression;
    this.enterWire(id);
  }

  /** Answers a request that never becomes a call. */
  refuse(refusal: Refusal, hasBody: boolean): void {
    if (refusal.httpStatus === 200) {
      this.close(refusal.status);
      return;
    }
    this.#httpError = 'sending';
    this.memoryAccount.addCall(CALL_BYTES);
    this.host.outflow.sendHeaders(this.id, this.#host.responseFields.none, refusal.fields, false);
    if (hasBody) this.sendBody(refusal.body);
    this.endOutput('data');
  }

  onHeaders(section: HeaderSection, endsStream: boolean): void {
    this.onRequestTrailers(section, endsStream);
  }

  override onData(bytes: Buffer, start: number, end: number): void {
    if (this.#httpError === undefined) super.onData(bytes, start, end);
  }

  onDataEnd(): void {
    if (this.#contentLength !== undefined && this.#contentLength !== this.#bodyBytes) this.wrongLength();
    else if (this.#httpError === undefined) this.endInput();
    else if (this.#httpError === 'sent') this.leaveWire();
  }

  onReset(): void {
    const isEarly = !this.#hasResponded;
    this.leaveWire();
    this.receiveCancel();
    if (isEarly) this.#host.countReset();
  }

  override leaveWire(): void {
    const wasHttpError = this.#httpError !== undefined && !this.isOffWire;
    super.leaveWire();
    if (!wasHttpError) return;
    this.memoryAccount.calls.add(-CALL_BYTES);
    this.memoryHolding.release();
  }

  protected override transmitCancel({ code }: Status): void {
    this.resetWith(code === Code.RESOURCE_EXHAUSTED ? ErrorCode.ENHANCE_YOUR_CALM : ErrorCode.CANCEL);
  }

  protected admitData(length: number): boolean {
    if (this.#contentLength === undefined && this.#httpError === undefined) return true;
    this.#bodyBytes += length;
    if (this.#contentLength !== undefined && this.#bodyBytes > this.#contentLength) this.wrongLength();
    else if (this.#httpError === 'sent' && this.#bodyBytes > MAX_DISCARDED_BYTES) this.resetWith(ErrorCode.NO_ERROR);
    return !this.isOffWire;
  }

  protected onInputEnded(): void {
    if (this.deframer.isInsideMessage) this.fail(TRUNCATED_MESSAGE);
    else this.receiveHalfClose();
  }

  protected onOutputEnded(): void {
    if (this.#httpError !== undefined) {
      this.#httpError = 'sent';
      if (this.hasPeerEnded) this.leaveWire();
      return;
    }
    this.host.outflow.sendHeaders(this.id, this.#trailerSet as FieldSet, this.#trailers, true);
    if (this.hasPeerEnded) this.leaveWire();
    else this.resetWith(ErrorCode.NO_ERROR);
    this.flushed();
  }

  protected transmitHeaders(headers: Metadata, compression: string | undefined): void {
    const { outflow, settings, responseFields } = this.#host;
    const set = responseFields.opening(this.#contentSubtype);
    this.algorithm = settings.compressors.forResponse(compression, this.#acceptedCompressions);
    const fields = headerFields(headers, this.algorithm?.name, set.size, outflow.headerLimits);
    this.#hasResponded = true;
    outflow.sendHeaders(this.id, set, fields, false);
  }

  protected override transmitMessage(message: unknown, codec: Codec, compress: boolean): number {
    if (!this.#hasResponded) this.sendHeaders(new Metadata());
    return super.transmitMessage(message, codec, compress);
  }

  protected transmitStatus(status: Status): void {
    const { outflow, settings, responseFields } = this.#host;
    const set = this.#hasResponded ? responseFields.none : responseFields.opening(this.#contentSubtype);
    const fields = statusFields(status, set.size, outflow.headerLimits, settings.maxHeaderListBytes);
    const isPlainOk = this.#hasResponded && fields === PLAIN_OK_FIELDS;
    this.#trailerSet = isPlainOk ? responseFields.ok : set;
    this.#trailers = isPlainOk ? NO_FIELDS : fields;
    this.endOutput('trailers');
    if (this.isOffWire) return;
    // The status waits behind replies, which a client may not read until it has written all its requests.
    this.deframer.dispose();
    this.returnCredit();
  }

  protected transmitHead(): void {
    throw new Error('only a client starts a call');
  }

  protected transmitHalfClose(): void {
    throw new Error('only a client half-closes');
  }
}
