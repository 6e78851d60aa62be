import {
  BaseStream,
  type BufferPool,
  Code,
  type Codec,
  encodeMessage,
  type Limits,
  type MessageSink,
  type Status,
} from '@switchyard/core';
import { type Bytes, MESSAGE_OVERHEAD, NO_BYTES } from '@switchyard/core/internal';
import type { Algorithm, Compressors } from './compression.js';
import { Deframer } from './deframer.js';
import { PREFIX_BYTES, writePrefix } from './message-prefix.js';
import { Packer, type PackerOwner } from './packer.js';

/** For a body that ends while the deframer `isInsideMessage`. */
export const TRUNCATED_MESSAGE: Status = { code: Code.INTERNAL, message: 'the stream ended inside a message' };

/**
 * Either side of a call whose messages travel in HTTP bodies, each behind its prefix and perhaps compressed.
 * A subclass pushes the body that arrives into `deframer`, and supplies the memory in which the body that leaves
 * is written, so messages are encoded in place.
 */
export abstract class FramedStream extends BaseStream implements MessageSink, PackerOwner {
  bytes: Bytes = NO_BYTES;
  offset = 0;

  protected readonly deframer: Deframer;
  /** What this side compresses with. */
  protected algorithm: Algorithm | undefined = undefined;

  #packer: Packer | undefined;

  constructor(limits: Limits, pool: BufferPool, compressors: Compressors) {
    super(limits);
    this.deframer = new Deframer(this, pool, compressors);
  }

  /** Points `bytes` and `offset` at room for `size` bytes. If encoding then fails, no `commit` follows. */
  protected abstract makeRoom(size: number): void;
  /** Sends the room that was made, and calls `receiveCredit(credit)` once it has left. */
  protected abstract commit(size: number, credit: number): void;
  /** `isCompressing` has become false. */
  abstract onPackerDrained(): void;

  /** Whether messages have been written and not yet committed. The body must not end before them. */
  protected get isCompressing(): boolean {
    return this.#packer?.isBusy === true;
  }

  reserve(size: number): void {
    this.#beginMessage(size, false);
  }

  sendPacked(bytes: Uint8Array, isCompressed: boolean, chargedSize: number): void {
    this.#beginMessage(bytes.length, isCompressed);
    this.bytes.set(bytes, this.offset);
    this.#endMessage(bytes.length, chargedSize);
  }

  protected transmitMessage(message: unknown, codec: Codec, compress: boolean): number {
    const algorithm = compress ? this.algorithm : undefined;
    if (algorithm !== undefined || this.isCompressing) {
      this.#packer ??= new Packer(this);
      return this.#packer.send(this.encode(message, codec), algorithm);
    }
    const size = encodeMessage(codec, message, this, this.limits);
    this.#endMessage(size, size);
    return size;
  }

  /** HTTP has its own flow control, in bytes of the body. */
  protected transmitCredit(): void {}

  protected override consumed(): void {}

  /** Drops the messages that wait to be compressed. None may be written afterwards. */
  protected stopCompressing(): void {
    this.#packer?.clear();
  }

  #beginMessage(size: number, isCompressed: boolean): void {
    this.makeRoom(PREFIX_BYTES + size);
    writePrefix(this.bytes, this.offset, isCompressed, size);
    this.offset += PREFIX_BYTES;
  }

  #endMessage(size: number, chargedSize: number): void {
    this.commit(PREFIX_BYTES + size, chargedSize + MESSAGE_OVERHEAD);
    this.bytes = NO_BYTES;
  }
}
