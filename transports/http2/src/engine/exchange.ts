import type { Limits } from '@switchyard/core';
import { CALL_BYTES, defer, Queue } from '@switchyard/core/internal';
import type {
  Exchange,
  ExchangeListener,
  Fields,
  HeaderLimits,
  HeaderSection,
  OnSent,
  ResetReason,
} from '@switchyard/protocol';
import { ErrorCode } from '../h2/protocol.js';
import { RESET_CODES } from '../h2/reset-codes.js';
import { MAX_DISCARDED_BYTES, type ServerStreamHost } from './server-stream.js';
import { Http2Stream } from './stream.js';

interface Write {
  left: number;
  readonly onSent: OnSent;
}

/**
 * A request in a dialect other than gRPC. It borrows a stream's flow control and is no call itself: the call is an
 * `ExchangeStream`, which also counts the memory.
 */
export class ExchangeCarrier extends Http2Stream {
  isComplete = false;

  readonly #host: ServerStreamHost;
  readonly #contentLength: number | undefined;
  readonly #isHead: boolean;
  readonly #writes = new Queue<Write>();
  #listener: ExchangeListener | undefined;
  #bodyBytes = 0;
  #discardedBytes = 0;
  #isPaused = false;
  #hasResponded = false;
  #isEnding = false;
  #isCharged = false;
  #trailers: Fields | undefined;

  constructor(host: ServerStreamHost, limits: Limits, id: number, section: HeaderSection) {
    super(host, limits);
    this.#host = host;
    this.#contentLength = section.contentLength === undefined ? undefined : Number(section.contentLength);
    this.#isHead = section.method === 'HEAD';
    this.enterWire(id);
  }

  get headerLimits(): HeaderLimits {
    return this.host.outflow.headerLimits;
  }

  get hasQueuedBody(): boolean {
    return this.hasUnsentOutput;
  }

  /** Nothing is kept here, so credit depends only on `pause`. */
  override get isReading(): boolean {
    return false;
  }

  /** Counts a request that became no call, for as long as it stays open. */
  chargeAsCall(): void {
    if (this.isOffWire || this.#isCharged) return;
    this.#isCharged = true;
    this.memoryAccount.addCall(CALL_BYTES);
  }

  listen(listener: ExchangeListener): void {
    this.#listener = listener;
    if (this.isComplete || this.isOffWire) this.#reportClose();
  }

  pause(): void {
    this.#isPaused = true;
  }

  resume(): void {
    if (!this.#isPaused) return;
    this.#isPaused = false;
    this.returnCredit();
  }

  respond(headers: Fields, body?: Buffer): void {
    if (this.isOffWire) return;
    const isBare = body === undefined || body.length === 0 || this.#isHead;
    this.#sendBlock(headers, isBare);
    if (isBare) {
      this.onOutputEnded();
    } else {
      this.sendBody(body);
      this.end([]);
    }
  }

  begin(headers: Fields): void {
    if (!this.isOffWire) this.#sendBlock(headers, false);
  }

  send(bytes: Buffer, onSent: OnSent): void {
    if (this.isOffWire) {
      onSent(bytes.length, false);
      return;
    }
    this.#writes.push({ left: bytes.length, onSent });
    this.sendBody(bytes, bytes.length);
  }

  end(trailers: Fields): void {
    this.#isEnding = true;
    if (trailers.length > 0) this.#trailers = trailers;
    this.endOutput(trailers.length > 0 ? 'trailers' : 'data');
    this.resume();
  }

  reset(reason: ResetReason): void {
    this.resetWith(RESET_CODES[reason]);
  }

  /** Here credit is the number of written bytes that have left. */
  override receiveCredit(credit: number): void {
    for (let rest = credit; rest > 0; ) {
      const write = this.#writes.peek();
      if (write === undefined) return;
      const bytes = Math.min(rest, write.left);
      rest -= bytes;
      write.left -= bytes;
      if (write.left === 0) this.#writes.shift();
      write.onSent(bytes, write.left === 0);
    }
  }

  override returnCredit(): void {
    if (!this.#isPaused) super.returnCredit();
  }

  onHeaders(section: HeaderSection, endsStream: boolean): void {
    this.onRequestTrailers(section, endsStream);
  }

  override onData(bytes: Buffer, start: number, end: number): void {
    if (!this.#isEnding) this.#listener?.onData(bytes.subarray(start, end));
  }

  onDataEnd(): void {
    if (this.isComplete) this.leaveWire();
    else if (this.#contentLength !== undefined && this.#contentLength !== this.#bodyBytes) this.wrongLength();
    else this.#listener?.onEnd();
  }

  onReset(): void {
    this.leaveWire();
    if (!this.#hasResponded) this.#host.countReset();
  }

  override leaveWire(): void {
    if (this.isOffWire) return;
    super.leaveWire();
    if (this.#isCharged) this.memoryAccount.calls.add(-CALL_BYTES);
    for (const { left, onSent } of this.#writes.drain()) onSent(left, false);
    if (!this.isComplete) this.#reportClose();
  }

  protected admitData(length: number): boolean {
    this.#bodyBytes += length;
    if (this.isComplete) this.#discardedBytes += length;
    if (this.#contentLength !== undefined && this.#bodyBytes > this.#contentLength) this.wrongLength();
    else if (this.#discardedBytes > MAX_DISCARDED_BYTES) this.resetWith(ErrorCode.NO_ERROR);
    return !this.isOffWire;
  }

  /** Some clients take a reset for a failure, even after a whole response, so a short request may still finish. */
  protected onOutputEnded(): void {
    if (this.#trailers !== undefined) this.#sendBlock(this.#trailers, true);
    this.isComplete = true;
    this.#isEnding = true;
    this.receiveCredit(Number.MAX_SAFE_INTEGER);
    this.#reportClose();
    if (this.hasPeerEnded) this.leaveWire();
    else this.chargeAsCall();
  }

  protected override countQueued(): void {}
  protected onInputEnded(): void {}
  protected transmitHead(): void {}
  protected transmitHeaders(): void {}
  protected transmitHalfClose(): void {}
  protected transmitStatus(): void {}

  #sendBlock(fields: Fields, endsStream: boolean): void {
    this.#hasResponded = true;
    this.host.outflow.sendHeaders(this.id, this.#host.responseFields.none, fields, endsStream);
  }

  #reportClose(): void {
    const listener = this.#listener;
    if (listener !== undefined) defer(() => listener.onClose(this.isComplete));
  }
}

/** A stream has a `write` and a `sendHeaders` of its own, so it cannot be the `Exchange` itself. */
export class EngineExchange implements Exchange {
  readonly #carrier: ExchangeCarrier;

  constructor(carrier: ExchangeCarrier) {
    this.#carrier = carrier;
  }

  get headerLimits(): HeaderLimits {
    return this.#carrier.headerLimits;
  }

  get isComplete(): boolean {
    return this.#carrier.isComplete;
  }

  get hasQueuedBody(): boolean {
    return this.#carrier.hasQueuedBody;
  }

  listen(listener: ExchangeListener): void {
    this.#carrier.listen(listener);
  }

  pause(): void {
    this.#carrier.pause();
  }

  resume(): void {
    this.#carrier.resume();
  }

  respond(headers: Fields, body?: Buffer): void {
    this.#carrier.respond(headers, body);
  }

  sendHeaders(headers: Fields): void {
    this.#carrier.begin(headers);
  }

  write(bytes: Buffer, onSent: OnSent): void {
    this.#carrier.send(bytes, onSent);
  }

  end(trailers: Fields): void {
    this.#carrier.end(trailers);
  }

  reset(reason: ResetReason): void {
    this.#carrier.reset(reason);
  }
}
