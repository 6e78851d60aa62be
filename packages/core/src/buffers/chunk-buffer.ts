import { asBuffer, type Bytes } from '../platform/bytes.js';
import { copyBytes, copyOf, NO_BYTES, readUint32 } from '../util/bytes.js';
import type { Codec } from '../values/codec.js';
import { type Tracked, track } from './leaks.js';
import { lend } from './lend.js';
import { type BufferPool, Lease, type MemoryOwner } from './pool.js';
import { checkReadable, checkRoom, MIN_BORROW_BYTES, noMark, type ReadableBuffer } from './readable-buffer.js';

const NO_MARK = -1;

/**
 * A readable buffer over contiguous memory.
 *
 * With an `owner`, the memory will be reused: the buffer takes over one reference, and a message decoded
 * from it is copied out. Without one, the memory must never change, and a message that fills its whole
 * `ArrayBuffer` keeps it.
 */
export class ChunkBuffer implements ReadableBuffer {
  #bytes: Bytes;
  #position: number;
  #end: number;
  #owner: MemoryOwner | undefined;
  #mark = NO_MARK;
  readonly #tracked: Tracked | undefined = track('buffer');

  constructor(bytes: Uint8Array, start = 0, end = bytes.length, owner?: MemoryOwner) {
    this.#bytes = asBuffer(bytes);
    this.#position = start;
    this.#end = end;
    this.#owner = owner;
  }

  get remaining(): number {
    const remaining = this.#end - this.#position;
    if (remaining < 0) checkReadable(remaining, 0);
    return remaining;
  }

  get isReleased(): boolean {
    return this.#end < this.#position;
  }

  readByte(): number {
    return this.#bytes[this.#advance(1)] as number;
  }

  readUint32(): number {
    return readUint32(this.#bytes, this.#advance(4));
  }

  readInto(target: Uint8Array, offset: number, length: number): void {
    checkRoom(target, offset, length);
    const start = this.#advance(length);
    copyBytes(this.#bytes, start, start + length, target, offset);
  }

  readSlice(length: number): ChunkBuffer {
    const start = this.#advance(length);
    this.#owner?.retain();
    return new ChunkBuffer(this.#bytes, start, start + length, this.#owner);
  }

  readMessage<T>(codec: Codec<never, T>, borrow: boolean): T {
    const bytes = this.#bytes;
    const end = this.#end;
    const start = this.#advance(this.remaining);
    const size = end - start;
    const mayKeep = this.#owner === undefined && size > 0 && size === bytes.buffer.byteLength;
    if (mayKeep) return codec.decode(bytes);
    if (borrow && size >= MIN_BORROW_BYTES) {
      return codec.decode(this.#owner instanceof Lease ? lend(bytes, start, end) : bytes.subarray(start, end));
    }
    return codec.decodeCopy === undefined
      ? codec.decode(copyOf(bytes, start, end))
      : codec.decodeCopy(bytes, start, end);
  }

  skip(length: number): void {
    this.#advance(length);
  }

  mark(): void {
    this.#mark = this.#advance(0);
  }

  reset(): void {
    this.#advance(0);
    if (this.#mark === NO_MARK) throw noMark();
    this.#position = this.#mark;
    this.#mark = NO_MARK;
  }

  view(): Uint8Array {
    return this.#bytes.subarray(this.#advance(0), this.#end);
  }

  /**
   * For the transport that made the buffer: copies what is unread into pooled memory and lets go of the
   * original, so that a message which is not read at once does not pin a read buffer or a ring.
   * Not for a buffer that has been sliced, or that is large enough to have been borrowed.
   */
  moveTo(pool: BufferPool): void {
    const position = this.#advance(0);
    const start = this.#mark === NO_MARK ? position : this.#mark;
    const lease = new Lease(pool, this.#end - start);
    copyBytes(this.#bytes, start, this.#end, lease.bytes, 0);
    this.#owner?.release();
    this.#owner = lease;
    this.#bytes = lease.bytes;
    this.#position -= start;
    this.#end -= start;
    if (this.#mark !== NO_MARK) this.#mark = 0;
  }

  release(): void {
    if (this.isReleased) checkReadable(-1, 0);
    this.#bytes = NO_BYTES;
    this.#position = 1;
    this.#end = 0;
    this.#tracked?.forget();
    this.#owner?.release();
  }

  /** Consumes `length` bytes and returns where they start. */
  #advance(length: number): number {
    const start = this.#position;
    checkReadable(this.#end - start, length);
    this.#position = start + length;
    this.#tracked?.touch();
    return start;
  }
}
