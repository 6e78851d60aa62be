import type { ReadableBuffer } from '../buffers/readable-buffer.js';
import type {
  CallHead,
  ClientStream,
  ClientStreamEvents,
  Progress,
  ServerStream,
  ServerStreamEvents,
  StreamEvents,
} from '../contract/stream.js';
import type { MemoryAccount } from '../memory/account.js';
import { unbudgetedAccount } from '../memory/budget.js';
import { type Holding, SMALL_MESSAGE_BYTES } from '../memory/holding.js';
import type { Bytes } from '../platform/bytes.js';
import { defer } from '../util/defer.js';
import type { RosterEntry } from '../util/roster.js';
import { messageOf } from '../util/text.js';
import { type Codec, encodeAlone } from '../values/codec.js';
import { type Limits, metadataSizeFailure, receiveSizeFailure } from '../values/limits.js';
import type { Metadata } from '../values/metadata.js';
import { Code, type Status } from '../values/status.js';
import { fitDetails } from '../values/status-details.js';
import { StatusError } from '../values/status-error.js';
import { toError } from '../values/statuses.js';
import { checkMetadata, wrongArgument } from './arguments.js';
import { Arrival, Inbox, MESSAGE_OVERHEAD } from './inbox.js';
import { StreamHolder } from './stream-holder.js';

/** What a stream needs of its connection. */
export interface StreamOwner {
  /** @internal */
  readonly memoryAccount: MemoryAccount;
  retire(entry: RosterEntry<BaseStream>): void;
}

const DEFAULT_WINDOW = 256 * 1024;

/**
 * Both sides of the stream contract: demand, ordering, credit, size limits and the single `onClose`.
 *
 * A transport implements the `transmit` methods, each of which tells the peer one thing, and calls the
 * `receive` method of the same name on the peer's stream. Neither needs to check the stream's state.
 *
 *     open --(this side or the peer ends the call)--> ending --(all is read, or all has left)--> closed
 */
export abstract class BaseStream implements ClientStream, ServerStream {
  bytesSent = 0;
  bytesReceived = 0;
  readonly limits: Limits;
  /** The credit that a writer may have outstanding before it is told to wait. Both sides must agree on it. */
  protected window = DEFAULT_WINDOW;

  #client: ClientStreamEvents | undefined;
  #server: ServerStreamEvents | undefined;
  #events: StreamEvents | undefined;
  #owner: StreamOwner | undefined;
  #entry: RosterEntry<BaseStream> | undefined;
  #holding: Holding | undefined;

  #inbox: Inbox | undefined;
  #demand = 0;
  #isDelivering = false;
  #isReadClosed = false;
  #isHalfClosePending = false;
  #creditToReturn = 0;

  #creditOutstanding = 0;
  #isWriterWaiting = false;
  #isWriteClosed = false;
  #hasHeaders = false;

  /** Set once the call's outcome is known, though `onClose` may still have to wait. */
  #status: Status | undefined;
  #progress: Progress = 'processed';
  #isClosed = false;

  constructor(limits: Limits) {
    this.limits = limits;
  }

  /** Client side, once and first. Throw if the call cannot be sent: it ends with that error. */
  protected abstract transmitHead(head: CallHead): void;
  /** Server side. */
  protected abstract transmitHeaders(headers: Metadata, compression: string | undefined): void;
  /** Captures and sends the message, and returns its size. `encode` does the first half for simple transports. */
  protected abstract transmitMessage(message: unknown, codec: Codec, compress: boolean): number;
  /** Client side. */
  protected abstract transmitHalfClose(): void;
  /** Server side. The status may have a `cause`, which must not be sent. */
  protected abstract transmitStatus(status: Status): void;
  protected abstract transmitCancel(status: Status): void;
  /** Tells the peer that messages worth `credit` have been read. */
  protected abstract transmitCredit(credit: number): void;
  /** The transport's part is over, once and for all: forget the stream and free what it holds. */
  protected abstract dispose(): void;

  get accepted(): boolean {
    return false;
  }

  /** Whether more messages from the peer would be kept. */
  get isReading(): boolean {
    return !this.#isReadClosed;
  }

  /** Whether a message that arrived now would be delivered at once, memory permitting. */
  get hasDemand(): boolean {
    return this.#demand > 0 && this.inboxCost === 0 && !this.#isDelivering && !this.#isReadClosed;
  }

  /**
   * The size of the whole messages that wait for the reader.
   * @internal
   */
  get inboxCost(): number {
    return this.#inbox?.cost ?? 0;
  }

  /** @internal */
  get readerKeepsBytes(): boolean {
    return this.#events?.keepsBytes === true;
  }

  /**
   * The memory that this call holds. Small calls never need it.
   * @internal
   */
  get memoryHolding(): Holding {
    this.#holding ??= this.#startHolding();
    return this.#holding;
  }

  /**
   * A transport whose streams hold memory before they join their connection overrides this.
   * @internal
   */
  protected get memoryAccount(): MemoryAccount {
    return this.#owner?.memoryAccount ?? unbudgetedAccount();
  }

  /** A transport that queues output returns true here while it does, and calls `flushed` afterwards. */
  protected get hasUnsentOutput(): boolean {
    return false;
  }

  request(count: number): void {
    this.#demand += count;
    this.#holding?.forgetDelivered();
    this.resumeInput();
  }

  /**
   * The reader, or the memory for it, may be ready for more.
   * @internal
   */
  resumeInput(): void {
    if (this.#inbox !== undefined) this.#deliverWaiting();
  }

  write(message: unknown, codec: Codec, compress: boolean): boolean {
    if (this.#isWriteClosed) return false;
    const refusal = this.#server === undefined ? undefined : this.memoryAccount.unsentRefusal;
    if (refusal !== undefined) throw toError(refusal);
    const size = this.transmitMessage(message, codec, compress);
    this.bytesSent += size;
    this.#creditOutstanding += size + MESSAGE_OVERHEAD;
    this.#isWriterWaiting = !this.#hasRoom;
    return !this.#isWriterWaiting;
  }

  halfClose(): void {
    if (this.#isWriteClosed) return;
    this.#isWriteClosed = true;
    this.transmitHalfClose();
  }

  sendHeaders(headers: Metadata, compression?: string): void {
    if (this.#isWriteClosed || this.#hasHeaders) return;
    this.#hasHeaders = true;
    try {
      this.transmitHeaders(headers, compression);
    } catch (error) {
      this.close(unsendable('headers', error));
    }
  }

  close(status: Status): void {
    if (this.#status !== undefined) return;
    this.#end(status);
    this.#inbox?.clear();
    this.#holding?.forgetDelivered();
    try {
      this.transmitStatus(fitDetails(status));
    } catch (error) {
      this.#status = unsendable('trailers', error);
      this.transmitStatus(this.#status);
    }
    if (!this.hasUnsentOutput) this.flushed();
  }

  cancel(status: Status): void {
    if (this.#isClosed) return;
    if (this.#entry !== undefined) this.transmitCancel(status);
    this.abort(status);
  }

  receiveHeaders(headers: Metadata): void {
    checkMetadata('receiveHeaders(headers)', headers);
    if (this.#isReadClosed || this.#hasHeaders) return;
    this.#hasHeaders = true;
    const failure = metadataSizeFailure(headers, this.limits);
    if (failure === undefined) this.#client?.onHeaders(headers);
    else this.fail(failure);
  }

  /** Takes ownership of the buffer. `compressedSize` is given if the message was compressed on its way. */
  receiveMessage(buffer: ReadableBuffer, compressedSize?: number): void {
    const size = buffer?.remaining;
    if (size === undefined)
      throw wrongArgument('receiveMessage(buffer)', 'a buffer, as in new ChunkBuffer(bytes)', buffer);
    if (this.admitSize(size)) this.#arrive(buffer, undefined, size, compressedSize);
    else buffer.release();
  }

  receiveObject(message: unknown, codec: Codec, size: number): void {
    if (codec?.decode === undefined) throw wrongArgument('receiveObject(message, codec, size)', 'a codec', codec);
    if (!(size >= 0)) throw wrongArgument('receiveObject(message, codec, size)', 'a size in bytes', size);
    if (this.admitSize(size)) this.#arrive(message, codec, size, undefined);
  }

  receiveHalfClose(): void {
    if (this.#isReadClosed) return;
    this.#isReadClosed = true;
    this.#isHalfClosePending = true;
    this.#deliverWaiting();
  }

  /** Client side: the call is over, and its status follows the messages that have arrived. */
  receiveStatus(status: Status, progress: Progress = 'processed'): void {
    if (typeof status?.code !== 'number') throw wrongArgument('receiveStatus(status)', '{ code, message }', status);
    if (status.trailers != null) checkMetadata('receiveStatus({ trailers })', status.trailers);
    if (this.#status !== undefined) return;
    this.#end(metadataSizeFailure(status.trailers, this.limits) ?? status);
    this.#progress = progress;
    this.#retire();
    this.#deliverWaiting();
    if (this.#inbox?.cost) this.#client?.onWriteClosed();
  }

  receiveCancel(): void {
    const peer = this.#client === undefined ? 'client' : 'server';
    this.lose({ code: Code.CANCELLED, message: `the ${peer} cancelled the call` });
  }

  receiveCredit(credit: number): void {
    if (!(credit >= 0)) throw wrongArgument('receiveCredit(credit)', 'the number that transmitCredit had', credit);
    this.#creditOutstanding -= credit;
    if (!this.#isWriterWaiting || this.#isWriteClosed || !this.#hasRoom) return;
    this.#isWriterWaiting = false;
    this.#events?.onWritable();
  }

  /** Whether a message of this size may be received. If it is too large, the call has been failed. */
  admitSize(size: number): boolean {
    if (this.#isReadClosed) return false;
    const failure = receiveSizeFailure(size, this.limits);
    if (failure !== undefined) this.fail(failure);
    return failure === undefined;
  }

  /** The peer sent something unacceptable. A server answers with `status`; a client cancels and reports it. */
  fail(status: Status): void {
    if (this.#status !== undefined) return;
    if (this.#client === undefined) {
      this.close(status);
    } else {
      this.transmitCancel(status);
      this.receiveStatus(status);
    }
  }

  /** The peer is gone. A client still gets the messages that arrived; a server is told at once, as CANCELLED. */
  lose(status: Status, progress: Progress = 'processed'): void {
    if (this.#client !== undefined) this.receiveStatus(status, progress);
    else this.abort(status.code === Code.CANCELLED ? status : { ...status, code: Code.CANCELLED });
  }

  /** Ends the stream now with `status`, dropping unread messages and telling the peer nothing. */
  abort(status: Status): void {
    if (this.#isClosed) return;
    this.#end(status);
    this.#inbox?.clear();
    this.#retire();
    this.#finish();
  }

  /** Encodes a message into memory of its own, and checks its size. */
  protected encode(message: unknown, codec: Codec): Bytes {
    return encodeAlone(codec, message, this.limits);
  }

  /** Server side: the status and all before it have left. */
  protected flushed(): void {
    if (this.#status === undefined) return;
    this.#retire();
    this.#finish();
  }

  /** A message of this size, as it travelled, is being read. Override this to do credit some other way. */
  protected consumed(size: number): void {
    this.#creditToReturn += size + MESSAGE_OVERHEAD;
    if (this.#creditToReturn < this.window / 2) return;
    const credit = this.#creditToReturn;
    this.#creditToReturn = 0;
    this.transmitCredit(credit);
  }

  /** @internal */
  join(owner: StreamOwner, entry: RosterEntry<BaseStream>): void {
    this.#owner = owner;
    this.#entry = entry;
  }

  /** @internal */
  startClient(head: CallHead, events: ClientStreamEvents): void {
    this.#client = events;
    this.#events = events;
    try {
      this.transmitHead(head);
    } catch (error) {
      this.#isWriteClosed = true;
      this.#retire();
      defer(() => this.abort(unsendable('metadata', error)));
    }
  }

  /** @internal */
  startServer(events: ServerStreamEvents): void {
    this.#server = events;
    this.#events = events;
    if (this.#isClosed) events.onClose(this.#status as Status);
  }

  get #hasRoom(): boolean {
    return this.#creditOutstanding < this.window && this.#holding?.isBackedUp !== true;
  }

  #startHolding(): Holding {
    const holding = this.memoryAccount.hold(new StreamHolder(this, this.#client !== undefined));
    if (this.#isClosed) holding.release();
    return holding;
  }

  /** A reply is the application's own once it is delivered, but a request counts while its handler has it. */
  #countsWhenDelivered(size: number): boolean {
    return size > SMALL_MESSAGE_BYTES && this.#client === undefined;
  }

  #mayDeliver(size: number): boolean {
    return !this.#countsWhenDelivered(size) || this.memoryHolding.admit(size);
  }

  #arrive(content: unknown, codec: Codec | undefined, size: number, compressedSize: number | undefined): void {
    this.bytesReceived += compressedSize ?? size;
    if (this.hasDemand && this.#mayDeliver(size)) {
      this.#isDelivering = true;
      this.#deliver(content, codec, size, compressedSize);
      this.#isDelivering = false;
      if (this.#inbox === undefined && !this.#isReadClosed) return;
      this.#deliverWaiting();
    } else {
      this.#inbox ??= new Inbox(this);
      this.#inbox.push(new Arrival(content, codec, size, compressedSize));
    }
  }

  #deliver(content: unknown, codec: Codec | undefined, size: number, compressedSize: number | undefined): void {
    this.#demand--;
    this.#holding?.deliver(this.#countsWhenDelivered(size) ? size : 0);
    if (!this.#isReadClosed) this.consumed(compressedSize ?? size);
    if (codec === undefined) this.#events?.onMessage(content as ReadableBuffer, compressedSize !== undefined);
    else this.#events?.onObject(content, codec, size);
  }

  #deliverWaiting(): void {
    if (this.#isDelivering) return;
    this.#isDelivering = true;
    while (this.#demand > 0 && this.#inbox?.cost) {
      const { content, codec, size, compressedSize } = this.#inbox.peek() as Arrival;
      if (!this.#mayDeliver(size)) break;
      this.#inbox.shift();
      this.#deliver(content, codec, size, compressedSize);
    }
    this.#isDelivering = false;
    if (this.#inbox?.cost) return;
    // The reader is ahead, and the stream may now be idle for days.
    if (this.#demand > 0) this.#inbox = undefined;
    if (this.#isHalfClosePending) {
      this.#isHalfClosePending = false;
      this.#server?.onHalfClose();
    } else if (this.#status !== undefined && this.#client !== undefined) {
      this.#finish();
    }
  }

  #end(status: Status): void {
    this.#status = status;
    this.#isReadClosed = true;
    this.#isWriteClosed = true;
    this.#isHalfClosePending = false;
  }

  #retire(): void {
    const entry = this.#entry;
    if (entry === undefined) return;
    this.#entry = undefined;
    this.dispose();
    this.#owner?.retire(entry);
  }

  #finish(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#holding?.release();
    if (this.#client !== undefined) this.#client.onClose(this.#status as Status, this.#progress);
    else this.#server?.onClose(this.#status as Status);
  }
}

function unsendable(what: string, error: unknown): Status {
  if (error instanceof StatusError) return { code: error.code, message: error.statusMessage };
  return { code: Code.INTERNAL, message: `the ${what} could not be sent: ${messageOf(error)}`, cause: error };
}
