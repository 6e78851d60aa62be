import {
  type BaseStream,
  type BufferPool,
  ChunkBuffer,
  Code,
  type Lease,
  type MemoryOwner,
  type Status,
} from '@switchyard/core';
import { type Bytes, type Holding, MIN_BORROW_BYTES, PartialMessage, readUint32 } from '@switchyard/core/internal';
import { ByteQueue } from './byte-queue.js';
import type { Compressors } from './compression.js';
import { PREFIX_BYTES } from './message-prefix.js';
import { PackedMessage, roomToInflate, type Unpacker } from './packed-message.js';

/** What a deframer needs of its stream. */
export interface MessageReceiver
  extends Pick<BaseStream, 'limits' | 'isReading' | 'hasDemand' | 'admitSize' | 'receiveMessage' | 'fail'> {
  /** @internal */
  readonly inboxCost: number;
  /** @internal */
  readonly memoryHolding: Holding;
  /** @internal */
  readonly readerKeepsBytes: boolean;
  /** @internal */
  resumeInput(): void;
  /** @internal */
  readonly unreadableCode?: Code;
}

/** So little counts as part of the call. */
const MAX_LONE_BYTES = 512;
const READ_AHEAD_BYTES = 64 * 1024;
const FINAL_READ_AHEAD_BYTES = 16 * 1024 * 1024;

/**
 * Cuts one stream's bytes into messages. It runs only a little ahead of the reader and keeps the rest as
 * bytes, because a window full of empty or highly compressed messages is far larger once it is taken apart.
 */
export class Deframer implements Unpacker {
  /** The peer's `grpc-encoding`. */
  encoding: string | undefined = undefined;

  readonly #receiver: MessageReceiver;
  readonly #pool: BufferPool;
  readonly #compressors: Compressors;
  #backlog: ByteQueue | undefined;
  #partial: PartialMessage | undefined;
  /** Of the message that is arriving: 1 if it is compressed. */
  #flag = 0;
  #packed: PackedMessage | undefined;
  /** A prefix that is split between pieces: how much has come, and its length so far. */
  #prefixBytes = 0;
  #prefixSize = 0;
  #readAheadBytes = READ_AHEAD_BYTES;
  #isParsing = false;
  #isDisposed = false;

  constructor(receiver: MessageReceiver, pool: BufferPool, compressors: Compressors) {
    this.#receiver = receiver;
    this.#pool = pool;
    this.#compressors = compressors;
  }

  /** The bytes that were pushed and have not been looked at. Flow control should not give credit for them. */
  get backlogBytes(): number {
    return this.#backlog === undefined ? 0 : this.#backlog.length;
  }

  /** Whether anything that was pushed has yet to be handed over, a part of a message aside. */
  get isBusy(): boolean {
    return this.#packed !== undefined || this.backlogBytes > 0;
  }

  /** What can still arrive without taking more memory. */
  get spareBytes(): number {
    return this.#partial?.spareBytes ?? 0;
  }

  get isInsideMessage(): boolean {
    return this.#partial !== undefined || this.#prefixBytes > 0;
  }

  /** Takes bytes whose memory may be reused as soon as this returns. */
  push(bytes: Bytes, start: number, end: number): void {
    const position = this.backlogBytes === 0 ? this.#parse(bytes, start, end, undefined) : start;
    if (this.#isDisposed || !this.#receiver.isReading) return;
    if (position === end) return;
    this.#backlog ??= new ByteQueue(this.#pool, (count) => this.#receiver.memoryHolding.addUnread(count));
    this.#backlog.append(bytes, position, end);
    this.#parseBacklog();
  }

  /**
   * While memory is short: how much of the next message is missing, which is 0 if it has not begun, or nothing if
   * the peer should send no more for now. The receiver's `resumeInput` is called when that may have changed.
   */
  admitNext(): number | undefined {
    if (!this.#receiver.hasDemand || this.isBusy) return undefined;
    const partial = this.#partial;
    if (partial === undefined) return 0;
    const maxBytes = this.#receiver.limits.maxReceiveMessageBytes;
    const roomBytes = this.#flag === 1 ? roomToInflate(partial.size, maxBytes) : partial.size;
    return partial.admit(roomBytes) ? partial.missing : undefined;
  }

  /** Goes on with the backlog, if the reader has caught up. Call this from `resumeInput`. */
  resume(): void {
    // Parsing a batch costs far less than topping the inbox up after each message.
    if (this.#receiver.inboxCost === 0 || this.#readAheadBytes === FINAL_READ_AHEAD_BYTES) this.#parseBacklog();
  }

  /** No more bytes will come: runs far enough ahead that an ordinary backlog is gone. */
  finish(): void {
    this.#readAheadBytes = FINAL_READ_AHEAD_BYTES;
    this.resume();
  }

  dispose(): void {
    this.#isDisposed = true;
    this.#backlog?.clear();
    this.#partial?.take().release();
    this.#partial = undefined;
    this.#packed?.abandon();
    this.#packed = undefined;
  }

  mayInflate(bytes: number): boolean {
    const { memoryHolding, hasDemand } = this.#receiver;
    return memoryHolding.mayAdvance(bytes, Number.POSITIVE_INFINITY) || (hasDemand && memoryHolding.admit(bytes));
  }

  onInflated(plain: Uint8Array, packedSize: number): void {
    this.#packed = undefined;
    this.#receiver.receiveMessage(new ChunkBuffer(plain), packedSize);
  }

  onInflateFailed(status: Status): void {
    this.#packed = undefined;
    const { unreadableCode = Code.INTERNAL } = this.#receiver;
    this.#receiver.fail(status.code === Code.INTERNAL ? { ...status, code: unreadableCode } : status);
  }

  onInflateProgress(): void {
    this.#receiver.resumeInput();
  }

  #parseBacklog(): void {
    if (this.#isParsing) return;
    this.#packed?.inflate();
    const backlog = this.#backlog;
    while (backlog !== undefined && backlog.length > 0 && this.#mayParse()) {
      const { lease, start, end } = backlog.first;
      lease.retain();
      const position = this.#parse(lease.bytes, start, end, lease);
      if (!this.#isDisposed) backlog.consume(position - start);
      lease.release();
    }
  }

  #mayParse(): boolean {
    const receiver = this.#receiver;
    if (this.#packed !== undefined || this.#isDisposed || !receiver.isReading) return false;
    return receiver.inboxCost === 0 || (receiver.inboxCost < this.#readAheadBytes && !receiver.memoryHolding.isTight);
  }

  /** Returns how far it got. Without a lease, the memory is about to be reused. */
  #parse(bytes: Bytes, start: number, end: number, lease: Lease | undefined): number {
    let position = start;
    this.#isParsing = true;
    while (position < end && this.#mayParse()) {
      if (this.#partial !== undefined) {
        position = this.#gather(this.#partial, bytes, position, end);
      } else if (this.#prefixBytes > 0 || position + PREFIX_BYTES > end) {
        this.#gatherPrefix(bytes[position++] as number);
      } else {
        const flag = bytes[position] as number;
        const size = readUint32(bytes, position + 1);
        const first = position + PREFIX_BYTES;
        if (flag !== 0 || size > end - first || (lease === undefined && size >= MIN_BORROW_BYTES)) {
          position = first;
          this.#beginPartial(flag, size);
          continue;
        }
        // Small messages that must wait go to the backlog together, in one copy. A lone one needs no backlog.
        if (lease === undefined && !this.#receiver.hasDemand && !this.#isLone(end - first, size)) break;
        position = first + size;
        if (lease === undefined) this.#lend(bytes, first, position);
        else this.#share(lease, first, position);
      }
    }
    this.#isParsing = false;
    return position;
  }

  /** As a stream's first request often is, which comes before its handler has asked. */
  #isLone(bytesLeft: number, size: number): boolean {
    return size === bytesLeft && size <= MAX_LONE_BYTES && this.#receiver.inboxCost === 0;
  }

  #lend(bytes: Bytes, start: number, end: number): void {
    const message = new LentBuffer(bytes, start, end, this.#pool);
    this.#receiver.receiveMessage(message);
    if (!message.isReleased) message.moveOut();
  }

  #share(lease: Lease, start: number, end: number): void {
    lease.retain();
    this.#receiver.receiveMessage(new ChunkBuffer(lease.bytes, start, end, lease));
  }

  #gatherPrefix(byte: number): void {
    if (this.#prefixBytes++ === 0) this.#flag = byte;
    else this.#prefixSize = this.#prefixSize * 256 + byte;
    if (this.#prefixBytes < PREFIX_BYTES) return;
    const size = this.#prefixSize;
    this.#prefixBytes = 0;
    this.#prefixSize = 0;
    this.#beginPartial(this.#flag, size);
  }

  #beginPartial(flag: number, size: number): void {
    const receiver = this.#receiver;
    if (flag > 1) {
      this.#fail(`a message has the flag byte ${flag}, which is neither 0 nor 1`);
    } else if (receiver.admitSize(size)) {
      const { memoryHolding, limits } = receiver;
      const isKept = flag === 0 && size >= MIN_BORROW_BYTES && receiver.readerKeepsBytes;
      this.#partial = new PartialMessage(size, this.#pool, memoryHolding, limits.maxReceiveMessageBytes, isKept);
      this.#flag = flag;
      if (size === 0) this.#complete(this.#partial);
    }
  }

  #gather(partial: PartialMessage, bytes: Bytes, start: number, end: number): number {
    const position = Math.min(end, start + partial.missing);
    partial.append(bytes, start, position);
    if (partial.missing === 0) this.#complete(partial);
    return position;
  }

  #complete(partial: PartialMessage): void {
    this.#partial = undefined;
    const message = partial.take();
    if (this.#flag === 1) this.#unpack(message);
    else this.#receiver.receiveMessage(message);
  }

  #unpack(message: ChunkBuffer): void {
    const { encoding } = this;
    const { limits, memoryHolding } = this.#receiver;
    const algorithm = encoding === undefined ? undefined : this.#compressors.get(encoding);
    if (algorithm !== undefined) {
      this.#packed = new PackedMessage(message, algorithm, limits.maxReceiveMessageBytes, memoryHolding, this);
      this.#packed.inflate();
      return;
    }
    message.release();
    if (encoding === undefined) this.#fail('a message is marked as compressed, but there is no grpc-encoding');
    else this.#fail(this.#compressors.describeUnknown(encoding));
  }

  #fail(message: string): void {
    this.#receiver.fail({ code: Code.INTERNAL, message });
  }
}

/** Marks memory as reusable, so that what is decoded from it is copied. */
const READ_BUFFER: MemoryOwner = { retain() {}, release() {} };

/** A small message that is still in the read buffer. Nearly all are decoded and released on the spot. */
class LentBuffer extends ChunkBuffer {
  #pool: BufferPool | undefined;

  constructor(bytes: Bytes, start: number, end: number, pool: BufferPool) {
    super(bytes, start, end, READ_BUFFER);
    this.#pool = pool;
  }

  override readSlice(length: number): ChunkBuffer {
    this.moveOut();
    return super.readSlice(length);
  }

  moveOut(): void {
    if (this.#pool !== undefined) this.moveTo(this.#pool);
    this.#pool = undefined;
  }
}
