import { type BufferPool, Code, type Codec, type Limits, type Status } from '@switchyard/core';
import { type MemoryAccount, NO_BYTES, type RosterEntry } from '@switchyard/core/internal';
import { ByteQueue, FramedStream, type HeaderSection } from '@switchyard/protocol';
import { ErrorCode, MAX_WINDOW } from '../h2/protocol.js';
import type { Http2Settings } from '../options.js';
import { type Inflow, SQUEEZED_WINDOW } from './inflow.js';
import type { Outflow, Sender } from './outflow.js';

/** What a stream needs of its connection. */
export interface StreamHost {
  readonly settings: Http2Settings;
  readonly pool: BufferPool;
  readonly memoryAccount: MemoryAccount;
  readonly inflow: Inflow;
  readonly outflow: Outflow;
  /** The stream is closed as far as HTTP/2 is concerned. */
  forget(stream: Http2Stream): void;
  sendReset(streamId: number, code: number, mayStillSend: boolean): void;
  /** Charges the peer for work that served no call. Throws once there has been too much. */
  countUseless(): void;
}

/** A writer is told to wait once this much is queued. */
const MAX_QUEUED_BYTES = 64 * 1024;
/** What a squeezed stream that has a busy reader may send beyond its admitted message. */
const SQUEEZED_STREAMING_BYTES = 16 * 1024;

/**
 * What the two sides of a call share: messages in and out, under flow control. A stream leaves the wire when
 * HTTP/2 is done with it, which may be long before its messages have been read.
 */
export abstract class Http2Stream extends FramedStream implements Sender {
  /** Zero while a client's stream waits for its turn to open. */
  id = 0;
  /** The peer has sent END_STREAM, or has begun the frame that carries it. */
  hasPeerEnded = false;
  turn: RosterEntry<Sender> | undefined;

  protected readonly host: StreamHost;
  protected isOffWire = false;

  #sendWindow = 0;
  #queue: ByteQueue | undefined;
  /** What the writer has been charged for the queue's messages. */
  #queuedCredit = 0;
  #isDirect = false;
  #ending: 'data' | 'trailers' | undefined;
  /** The receive window less the initial one, which a squeeze changes for all streams at once. */
  #receiveCredit = 0;
  #receiveWindowSize: number;
  #isInputEndPending = false;

  constructor(host: StreamHost, limits: Limits) {
    super(limits, host.pool, host.settings.compressors);
    this.window = MAX_QUEUED_BYTES;
    this.host = host;
    this.#receiveWindowSize = host.inflow.fullStreamWindow;
  }

  abstract onHeaders(section: HeaderSection, endsStream: boolean): void;
  /** A DATA frame with END_STREAM is complete. */
  abstract onDataEnd(): void;
  abstract onReset(code: number): void;
  /** Whether the peer may send this much payload now. If not, the stream has been dealt with. */
  protected abstract admitData(length: number): boolean;
  /** Follows `endInput`, once every message before the end has been handed over. */
  protected abstract onInputEnded(): void;
  /** Follows `endOutput`, once every message before the end is in a frame. */
  protected abstract onOutputEnded(): void;

  protected override get hasUnsentOutput(): boolean {
    return this.#hasQueuedBytes || this.isCompressing;
  }

  protected override get memoryAccount(): MemoryAccount {
    return this.host.memoryAccount;
  }

  override resumeInput(): void {
    super.resumeInput();
    if (!this.deframer.isBusy && !this.#isInputEndPending && !this.host.inflow.isSqueezed) return;
    this.deframer.resume();
    this.returnCredit();
    if (this.#isInputEndPending) this.endInput();
  }

  /** Returns whether the frame's payload is wanted. */
  onDataBegin(length: number, padding: number, endsStream: boolean): boolean {
    this.#receiveCredit -= length;
    const isOverrun = length > 0 && this.#receiveWindow + this.host.inflow.leeway < 0;
    if (this.hasPeerEnded) this.violated(ErrorCode.STREAM_CLOSED, 'DATA follows the end of the stream');
    else if (isOverrun) this.violated(ErrorCode.FLOW_CONTROL_ERROR, "DATA overruns the stream's window");
    else if (this.admitData(length - padding)) this.hasPeerEnded = endsStream;
    return !this.isOffWire;
  }

  onData(bytes: Buffer, start: number, end: number): void {
    if (this.isReading) this.deframer.push(bytes, start, end);
  }

  returnCredit(): void {
    if (this.hasPeerEnded || this.isOffWire) return;
    const credit = this.host.inflow.isSqueezed ? this.#squeezedCredit() : this.#ordinaryCredit();
    if (credit <= 0) return;
    this.#receiveCredit += credit;
    this.host.outflow.writer.windowUpdate(this.id, credit);
  }

  /** Returns false if the window would overflow. */
  widenSendWindow(increment: number): boolean {
    this.#sendWindow += increment;
    if (this.#sendWindow > 0 && this.#hasQueuedBytes) this.host.outflow.enlist(this);
    return this.#sendWindow <= MAX_WINDOW;
  }

  /** The peer broke HTTP/2's rules on this stream alone. */
  violated(code: number, problem: string): void {
    this.resetWith(code);
    this.lose({ code: Code.INTERNAL, message: `HTTP/2 protocol error: ${problem}` });
    this.host.countUseless();
  }

  takeTurn(): void {
    const queue = this.#queue as ByteQueue;
    const { outflow } = this.host;
    const ending = this.isCompressing ? undefined : this.#ending;
    const sent = outflow.sendQueued(this.id, queue, this.#sendWindow, ending === 'data');
    this.#sendWindow -= sent;
    const credit = queue.length === 0 ? this.#queuedCredit : Math.min(sent, this.#queuedCredit);
    this.#queuedCredit -= credit;
    if (queue.length > 0 && this.#sendWindow > 0) outflow.enlist(this);
    if (queue.length === 0 && ending !== undefined) this.onOutputEnded();
    else this.receiveCredit(credit);
  }

  onPackerDrained(): void {
    if (this.#ending === undefined) this.receiveCredit(0);
    else this.endOutput(this.#ending);
  }

  leaveWire(): void {
    if (this.isOffWire) return;
    this.isOffWire = true;
    this.stopCompressing();
    if (this.#queue !== undefined) {
      this.#queue.clear();
      this.host.outflow.dismiss(this);
    }
    this.host.forget(this);
  }

  /** The stream has its id, and may send. */
  protected enterWire(id: number): void {
    this.id = id;
    this.widenSendWindow(this.host.outflow.initialStreamWindow);
    if (this.#ending !== undefined) this.endOutput(this.#ending);
  }

  protected resetWith(code: number): void {
    if (this.id !== 0 && !this.isOffWire) this.host.sendReset(this.id, code, !this.hasPeerEnded);
    this.leaveWire();
  }

  /** gRPC has no request trailers, but HTTP does, and they end the request. */
  protected onRequestTrailers(section: HeaderSection, endsStream: boolean): void {
    if (this.hasPeerEnded) {
      this.violated(ErrorCode.STREAM_CLOSED, 'HEADERS follows the end of the stream');
    } else if (!endsStream || !section.isTrailers || section.malformation !== undefined) {
      this.violated(ErrorCode.PROTOCOL_ERROR, 'a second block of headers is not trailers that end the stream');
    } else {
      this.hasPeerEnded = true;
      this.onDataEnd();
    }
  }

  protected wrongLength(): void {
    this.violated(ErrorCode.PROTOCOL_ERROR, 'the request is not as long as its content-length');
  }

  protected endInput(): void {
    this.#isInputEndPending = this.deframer.isBusy;
    if (!this.#isInputEndPending && this.isReading) this.onInputEnded();
  }

  /** With `'data'`, the last DATA frame ends the stream. Otherwise `onOutputEnded` must. */
  protected endOutput(ending: 'data' | 'trailers'): void {
    this.#ending = ending;
    if (this.id === 0 || this.isOffWire || this.hasUnsentOutput) return;
    if (ending === 'data') this.host.outflow.writer.endData(this.id);
    this.onOutputEnded();
  }

  /** Sends bytes that are not a message. */
  protected sendBody(body: Buffer, credit = 0): void {
    this.makeRoom(body.length);
    this.bytes.set(body, this.offset);
    this.commit(body.length, credit);
    this.bytes = NO_BYTES;
  }

  protected override transmitMessage(message: unknown, codec: Codec, compress: boolean): number {
    return this.isOffWire ? 0 : super.transmitMessage(message, codec, compress);
  }

  protected transmitCancel(_status: Status): void {
    this.resetWith(ErrorCode.CANCEL);
  }

  protected dispose(): void {
    this.leaveWire();
    this.deframer.dispose();
  }

  /** Points `bytes` and `offset` into the next write if nothing is in the way, and otherwise into the queue. */
  protected makeRoom(size: number): void {
    const { outflow } = this.host;
    this.#isDirect =
      size <= this.#sendWindow && !this.#hasQueuedBytes && outflow.hasRoomFor(size, this.bytesSent === 0);
    if (this.#isDirect) {
      this.offset = outflow.writer.reserveData(this.id, size);
      this.bytes = outflow.writer.bytes;
    } else {
      this.#queue ??= new ByteQueue(this.host.pool, (count) => this.countQueued(count));
      const { lease, end } = this.#queue.reserve(size);
      this.offset = end;
      this.bytes = lease.bytes;
    }
  }

  protected countQueued(bytes: number): void {
    this.memoryHolding.addUnsent(bytes);
  }

  protected commit(size: number, credit: number): void {
    if (this.#isDirect) {
      this.#sendWindow -= size;
      this.host.outflow.commit(this.id, size);
      this.receiveCredit(credit);
    } else {
      const queue = this.#queue as ByteQueue;
      if (queue.length === 0 && this.#sendWindow > 0) this.host.outflow.enlist(this);
      queue.commit(size);
      this.#queuedCredit += credit;
    }
  }

  get #hasQueuedBytes(): boolean {
    return this.#queue !== undefined && this.#queue.length > 0;
  }

  get #receiveWindow(): number {
    return this.host.inflow.initialStreamWindow + this.#receiveCredit;
  }

  /**
   * For what has left the backlog. That includes the parts of a message that is still arriving, or one larger than
   * the window could never finish. A squeeze cannot take back what a window has grown by, so it grows only for a
   * stream that is being read, or into memory that is already counted.
   */
  #ordinaryCredit(): number {
    const { inflow } = this.host;
    const held = inflow.fullStreamWindow + this.#receiveCredit + this.deframer.backlogBytes;
    if (held > this.#receiveWindowSize * 0.75) return 0;
    const growth =
      this.bytesReceived > 0 ? inflow.streamWindow : Math.min(inflow.streamWindow, this.deframer.spareBytes);
    this.#receiveWindowSize = Math.max(inflow.fullStreamWindow, growth);
    return this.#receiveWindowSize - held;
  }

  /** For the rest of an admitted message, and a little of the next. */
  #squeezedCredit(): number {
    // What still arrives for a call that is over is dropped, so it needs no memory.
    const missing = this.isReading ? this.deframer.admitNext() : MAX_QUEUED_BYTES;
    const beyond = this.bytesReceived > 0 ? SQUEEZED_STREAMING_BYTES : SQUEEZED_WINDOW;
    if (missing === undefined || this.#receiveWindow >= missing + beyond / 2) return 0;
    // The window must not overflow when the squeeze ends.
    const most = MAX_WINDOW - this.host.inflow.fullStreamWindow + SQUEEZED_WINDOW;
    return Math.min(missing + beyond, most) - this.#receiveWindow;
  }
}
