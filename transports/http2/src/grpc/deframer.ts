import { type BaseStream, type BufferPool, ChunkBuffer, Code, type Lease, type MemoryOwner } from '@switchyard/core';
import { MESSAGE_OVERHEAD, MIN_BORROW_BYTES, messageOf } from '@switchyard/core/runtime';
import { ByteQueue } from './byte-queue.js';
import type { Compressors } from './compression.js';
import { quote } from './header-section.js';
import type { MemoryAccount } from './memory-account.js';
import { PREFIX_BYTES, readUint32 } from './message-prefix.js';
import { PartialMessage } from './partial-message.js';

export type MessageReceiver = Pick<
  BaseStream,
  'limits' | 'isReading' | 'hasDemand' | 'admitSize' | 'receiveMessage' | 'fail'
>;

const READ_AHEAD_BYTES = 64 * 1024;
const FINAL_READ_AHEAD_BYTES = 16 * 1024 * 1024;

/**
 * Cuts one stream's bytes into messages. It runs only a little ahead of the reader and keeps the rest as
 * bytes, because a window full of empty or highly compressed messages is far larger once it is taken apart.
 */
export class Deframer {
  /** The peer's `grpc-encoding`. */
  encoding: string | undefined = undefined;

  readonly #receiver: MessageReceiver;
  readonly #account: MemoryAccount;
  readonly #compressors: Compressors;
  #backlog: ByteQueue | undefined;
  #partial: PartialMessage | undefined;
  /** A prefix that is split between pieces: how much has come, its flag and its length so far. */
  #prefixBytes = 0;
  #prefixFlag = 0;
  #prefixSize = 0;
  /** The messages that the receiver has not read yet, and what they have cost since there were none. */
  #unread = 0;
  #unreadCost = 0;
  #maxUnreadCost = READ_AHEAD_BYTES;
  #isParsing = false;
  #isDisposed = false;

  constructor(receiver: MessageReceiver, account: MemoryAccount, compressors: Compressors) {
    this.#receiver = receiver;
    this.#account = account;
    this.#compressors = compressors;
  }

  /** The bytes that were pushed and have not been looked at. Flow control should not give credit for them. */
  get backlogBytes(): number {
    return this.#backlog === undefined ? 0 : this.#backlog.length;
  }

  get hasUnreadMessages(): boolean {
    return this.#unread > 0;
  }

  get isInsideMessage(): boolean {
    return this.#partial !== undefined || this.#prefixBytes > 0;
  }

  /** Takes bytes whose memory may be reused as soon as this returns. */
  push(bytes: Buffer, start: number, end: number): void {
    const position = this.backlogBytes === 0 ? this.#parse(bytes, start, end, undefined) : start;
    if (this.#isDisposed || !this.#receiver.isReading) return;
    if (position < end) {
      this.#backlog ??= new ByteQueue(this.#account);
      this.#backlog.append(bytes, position, end);
      this.resume();
    }
    if (this.#account.isOverdrawn && (position < end || this.#partial !== undefined || this.#unread > 0)) {
      this.#receiver.fail(this.#account.overdraft);
    }
  }

  /** Call this from `BaseStream.consumed`. */
  messageRead(): void {
    if (--this.#unread === 0) this.#forgetUnread();
  }

  /** Goes on with the backlog, if the reader has caught up. Call this after `BaseStream.request`. */
  resume(): void {
    const backlog = this.#backlog;
    if (backlog === undefined || this.#isParsing) return;
    while (backlog.length > 0 && this.#mayParse()) {
      const { lease, start, end } = backlog.first;
      lease.retain();
      const position = this.#parse(lease.bytes, start, end, lease);
      if (!this.#isDisposed) backlog.consume(position - start);
      lease.release();
    }
  }

  /** No more bytes will come: runs far enough ahead that an ordinary backlog is gone. */
  finish(): void {
    this.#maxUnreadCost = FINAL_READ_AHEAD_BYTES;
    this.resume();
  }

  dispose(): void {
    this.#isDisposed = true;
    this.#backlog?.clear();
    this.#partial?.take().release();
    this.#partial = undefined;
    this.#forgetUnread();
  }

  #mayParse(): boolean {
    return this.#unreadCost < this.#maxUnreadCost && !this.#isDisposed && this.#receiver.isReading;
  }

  /** Returns how far it got. Without a lease, the memory is about to be reused. */
  #parse(bytes: Buffer, start: number, end: number, lease: Lease | undefined): number {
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
        // Small messages that must wait go to the backlog together, in one copy.
        if (lease === undefined && !this.#receiver.hasDemand) break;
        position = first + size;
        if (lease === undefined) this.#lend(bytes, first, position);
        else this.#share(lease, first, position);
      }
    }
    this.#isParsing = false;
    return position;
  }

  #lend(bytes: Buffer, start: number, end: number): void {
    const message = new LentBuffer(bytes, start, end, this.#account.pool);
    this.#deliver(message, undefined);
    if (!message.isReleased) message.moveOut();
  }

  #share(lease: Lease, start: number, end: number): void {
    lease.retain();
    this.#deliver(new ChunkBuffer(lease.bytes, start, end, lease), undefined);
  }

  #deliver(message: ChunkBuffer, compressedSize: number | undefined): void {
    if (!this.#receiver.hasDemand) {
      const cost = message.remaining + MESSAGE_OVERHEAD;
      this.#unreadCost += cost;
      this.#account.used += cost;
    }
    this.#unread++;
    this.#receiver.receiveMessage(message, compressedSize);
  }

  #forgetUnread(): void {
    this.#account.used -= this.#unreadCost;
    this.#unreadCost = 0;
  }

  #gatherPrefix(byte: number): void {
    if (this.#prefixBytes++ === 0) this.#prefixFlag = byte;
    else this.#prefixSize = this.#prefixSize * 256 + byte;
    if (this.#prefixBytes < PREFIX_BYTES) return;
    const size = this.#prefixSize;
    this.#prefixBytes = 0;
    this.#prefixSize = 0;
    this.#beginPartial(this.#prefixFlag, size);
  }

  #beginPartial(flag: number, size: number): void {
    const receiver = this.#receiver;
    if (flag > 1) {
      this.#fail(`a message has the flag byte ${flag}, which is neither 0 nor 1`);
    } else if (receiver.admitSize(size)) {
      this.#partial = new PartialMessage(size, flag === 1, this.#account, receiver.limits.maxReceiveMessageBytes);
      if (size === 0) this.#complete(this.#partial);
    }
  }

  #gather(partial: PartialMessage, bytes: Buffer, start: number, end: number): number {
    const position = Math.min(end, start + partial.missing);
    partial.append(bytes, start, position);
    if (partial.missing === 0) this.#complete(partial);
    return position;
  }

  #complete(partial: PartialMessage): void {
    this.#partial = undefined;
    const message = partial.take();
    if (!partial.isCompressed) {
      this.#deliver(message, undefined);
      return;
    }
    const compressedSize = message.remaining;
    const plain = this.#decompress(message.view());
    message.release();
    if (plain !== undefined) this.#deliver(new ChunkBuffer(plain), compressedSize);
  }

  /** If this returns nothing, the call has been failed. */
  #decompress(bytes: Uint8Array): Uint8Array | undefined {
    const { encoding } = this;
    if (encoding === undefined) return this.#fail('a message is marked as compressed, but there is no grpc-encoding');
    const compressor = this.#compressors.get(encoding);
    if (compressor === undefined) return this.#fail(this.#compressors.describeUnknown(quote(encoding)));
    const limit = this.#receiver.limits.maxReceiveMessageBytes;
    let plain: Uint8Array | undefined;
    try {
      plain = compressor.decompress(bytes, limit);
    } catch (error) {
      return this.#fail(`a message could not be decompressed with ${encoding}: ${messageOf(error)}`);
    }
    if (plain !== undefined) return plain;
    const message = `the received message is over the limit of ${limit} bytes once decompressed; send less or raise maxReceiveMessageBytes`;
    return this.#fail(message, Code.RESOURCE_EXHAUSTED);
  }

  #fail(message: string, code: Code = Code.INTERNAL): undefined {
    this.#receiver.fail({ code, message });
  }
}

/** Marks memory as reusable, so that what is decoded from it is copied. */
const READ_BUFFER: MemoryOwner = { retain() {}, release() {} };

/** A small message that is still in the read buffer. Nearly all are decoded and released on the spot. */
class LentBuffer extends ChunkBuffer {
  #pool: BufferPool | undefined;

  constructor(bytes: Buffer, start: number, end: number, pool: BufferPool) {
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
