import { type BufferPool, Lease } from '../../buffers/pool.js';
import type { CallHead, Progress } from '../../contract/stream.js';
import type { PartialMessage } from '../../memory/partial-message.js';
import type { Bytes } from '../../platform/bytes.js';
import { NO_BYTES } from '../../util/bytes.js';
import { defer } from '../../util/defer.js';
import type { Queue } from '../../util/queue.js';
import type { RosterEntry } from '../../util/roster.js';
import { type Codec, encodeMessage, type MessageSink } from '../../values/codec.js';
import type { Limits } from '../../values/limits.js';
import type { Metadata } from '../../values/metadata.js';
import type { Status } from '../../values/status.js';
import { BaseStream } from '../base-stream.js';
import { MESSAGE_OVERHEAD } from '../inbox.js';
import { encodeHeaders, encodeStatus } from './bodies.js';
import type { Opening, Outbox, Parcel, Sender } from './outbox.js';
import { Kind, STREAM_WINDOW, Violation } from './protocol.js';
import type { RecordWriter } from './record-writer.js';

/** What the streams of one connection share. */
export interface StreamHome {
  readonly outbox: Outbox<MessageStream>;
  readonly writer: RecordWriter;
  readonly pool: BufferPool;
  /** Sends what has been written without waiting for the next turn. */
  hurry(): void;
}

/** Either end of a call. */
export class MessageStream extends BaseStream implements Sender {
  id = 0;
  sendCredit = STREAM_WINDOW;
  backlog: Queue<Parcel> | undefined;
  place: RosterEntry<Sender> | undefined;
  opening: Opening | undefined;
  /** The message that is arriving in parts. */
  partial: PartialMessage | undefined;
  /** Whether the server has sent its headers. */
  isAnswered = false;

  readonly #home: StreamHome;
  /** The peer's `sendCredit`, as high as it can honestly be. */
  #peerCredit = STREAM_WINDOW;
  #hasStatus = false;
  #isDisposed = false;
  #whenStarted: (() => void) | undefined;

  constructor(home: StreamHome, limits: Limits) {
    super(limits);
    this.#home = home;
    this.window = STREAM_WINDOW;
  }

  /** A message starts to arrive. Returns whether it is wanted. */
  admitMessage(size: number): boolean {
    if (this.#peerCredit <= 0) throw new Violation('a message for which it had no credit');
    this.#peerCredit -= size + MESSAGE_OVERHEAD;
    return this.admitSize(size);
  }

  /** While memory is short, a message that has a reader gets room of its own, so that the link is read on. */
  admitPartial(): void {
    if (this.partial !== undefined && this.hasDemand && this.memoryAccount.isTight) this.partial.admit();
  }

  override resumeInput(): void {
    super.resumeInput();
    this.admitPartial();
  }

  override receiveCredit(credit: number): void {
    this.sendCredit += credit;
    if (this.sendCredit > STREAM_WINDOW) throw new Violation('credit for more than it had received');
    this.#home.outbox.resume(this);
    super.receiveCredit(credit);
  }

  override lose(status: Status, progress: Progress = this.id === 0 ? 'unsent' : 'processed'): void {
    super.lose(status, progress);
  }

  whenStarted(callback: () => void): boolean {
    if (this.opening !== undefined) this.#whenStarted = callback;
    return this.opening !== undefined;
  }

  onStarted(): void {
    if (this.#whenStarted !== undefined) defer(this.#whenStarted);
  }

  onBacklogSent(): void {
    if (this.#hasStatus) this.flushed();
    // The writer may have been waiting only because memory is short.
    else super.receiveCredit(0);
  }

  protected override get hasUnsentOutput(): boolean {
    return this.backlog !== undefined;
  }

  protected transmitHead(head: CallHead): void {
    this.#home.outbox.start(this, head);
  }

  protected transmitHeaders(headers: Metadata): void {
    this.isAnswered = true;
    this.#send(Kind.HEADERS, headers.size === 0 ? NO_BYTES : encodeHeaders(headers));
  }

  protected transmitMessage(message: unknown, codec: Codec): number {
    const sink = new LeasingSink(this.#home.pool);
    let size: number;
    try {
      size = encodeMessage(codec, message, sink, this.limits);
    } catch (error) {
      sink.lease?.release();
      throw error;
    }
    this.#send(Kind.MESSAGE, sink.bytes, size, sink.lease);
    return size;
  }

  protected transmitHalfClose(): void {
    this.#send(Kind.HALF_CLOSE, NO_BYTES);
  }

  protected transmitStatus(status: Status): void {
    this.#send(Kind.STATUS, encodeStatus(status));
    this.#hasStatus = true;
  }

  protected transmitCancel(): void {
    if (this.id !== 0) this.#home.writer.write(Kind.CANCEL, this.id);
  }

  protected transmitCredit(credit: number): void {
    this.#peerCredit += credit;
    this.#home.writer.writeNumber(Kind.CREDIT, this.id, credit);
    this.#home.hurry();
  }

  dispose(): void {
    this.#isDisposed = true;
    this.partial?.take().release();
    this.partial = undefined;
    this.#home.outbox.remove(this);
  }

  /** A codec or a marshaller is the application's code, and may have ended the call. */
  #send(kind: number, bytes: Uint8Array, size?: number, lease?: Lease): void {
    if (this.#isDisposed) lease?.release();
    else this.#home.outbox.send(this, kind, bytes, size, lease);
  }
}

class LeasingSink implements MessageSink {
  bytes: Bytes = NO_BYTES;
  readonly offset = 0;
  lease: Lease | undefined;
  readonly #pool: BufferPool;

  constructor(pool: BufferPool) {
    this.#pool = pool;
  }

  reserve(size: number): void {
    this.lease = new Lease(this.#pool, size);
    this.bytes = this.lease.bytes;
  }
}
