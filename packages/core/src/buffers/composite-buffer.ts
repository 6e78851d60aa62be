import { allocate } from '../platform/bytes.js';
import { NO_BYTES } from '../util/bytes.js';
import { Queue } from '../util/queue.js';
import type { Codec } from '../values/codec.js';
import { lend } from './lend.js';
import { type BufferPool, Lease } from './pool.js';
import { checkReadable, checkRoom, MIN_BORROW_BYTES, noMark, type ReadableBuffer } from './readable-buffer.js';

/** Joins buffers without copying. It owns them, and releases each once it has been read past and no mark needs it. */
export class CompositeBuffer implements ReadableBuffer {
  readonly #pool: BufferPool | undefined;
  readonly #chunks = new Queue<ReadableBuffer>();
  /** The chunks read past since the mark; undefined while there is no mark. */
  #passed: ReadableBuffer[] | undefined;
  #remaining = 0;
  /** What borrowed messages hold views of. */
  #lent: { release(): void }[] | undefined;

  /** With a pool, a borrowed message that spans chunks is joined in pooled memory. */
  constructor(pool?: BufferPool) {
    this.#pool = pool;
  }

  get remaining(): number {
    checkReadable(this.#remaining, 0);
    return this.#remaining;
  }

  /** Takes ownership of `chunk`, and puts its unread bytes at the end. */
  append(chunk: ReadableBuffer): void {
    this.#remaining = this.remaining + chunk.remaining;
    if (chunk.remaining === 0) {
      chunk.release();
      return;
    }
    if (this.#passed !== undefined) chunk.mark();
    this.#chunks.push(chunk);
  }

  readByte(): number {
    let byte = 0;
    this.#consume(1, (chunk) => {
      byte = chunk.readByte();
    });
    return byte;
  }

  readUint32(): number {
    checkReadable(this.#remaining, 4);
    return this.readByte() * 2 ** 24 + ((this.readByte() << 16) | (this.readByte() << 8) | this.readByte());
  }

  readInto(target: Uint8Array, offset: number, length: number): void {
    checkRoom(target, offset, length);
    this.#consume(length, (chunk, count, done) => chunk.readInto(target, offset + done, count));
  }

  readSlice(length: number): ReadableBuffer {
    const slice = new CompositeBuffer(this.#pool);
    this.#consume(length, (chunk, count) => slice.append(chunk.readSlice(count)));
    return slice;
  }

  readMessage<T>(codec: Codec<never, T>, borrow: boolean): T {
    const length = this.remaining;
    if (this.#chunks.length === 1) {
      const whole = (this.#chunks.peek() as ReadableBuffer).readSlice(length);
      this.#keep(whole);
      this.#remaining = 0;
      this.#dropFirstChunk();
      return whole.readMessage(codec, borrow);
    }
    const pool = borrow && length >= MIN_BORROW_BYTES ? this.#pool : undefined;
    const joined = pool ? lend(this.#keep(new Lease(pool, length)).bytes, 0, length) : allocate(length);
    this.readInto(joined, 0, length);
    return codec.decode(joined);
  }

  skip(length: number): void {
    this.#consume(length, (chunk, count) => chunk.skip(count));
  }

  mark(): void {
    checkReadable(this.#remaining, 0);
    for (const chunk of this.#passed ?? []) chunk.release();
    this.#passed = [];
    for (const chunk of this.#chunks.toArray()) chunk.mark();
  }

  reset(): void {
    checkReadable(this.#remaining, 0);
    if (this.#passed === undefined) throw noMark();
    const chunks = [...this.#passed, ...this.#chunks.drain()];
    this.#passed = undefined;
    this.#remaining = 0;
    for (const chunk of chunks) {
      chunk.reset();
      this.append(chunk);
    }
  }

  view(): Uint8Array {
    checkReadable(this.#remaining, 0);
    return this.#chunks.peek()?.view() ?? NO_BYTES;
  }

  release(): void {
    checkReadable(this.#remaining, 0);
    this.#remaining = -1;
    for (const held of [...(this.#passed ?? []), ...this.#chunks.drain(), ...(this.#lent ?? [])]) held.release();
    this.#passed = undefined;
    this.#lent = undefined;
  }

  #consume(length: number, read: (chunk: ReadableBuffer, count: number, done: number) => void): void {
    checkReadable(this.#remaining, length);
    this.#remaining -= length;
    for (let done = 0; done < length; ) {
      const chunk = this.#chunks.peek() as ReadableBuffer;
      const count = Math.min(chunk.remaining, length - done);
      read(chunk, count, done);
      done += count;
      if (chunk.remaining === 0) this.#dropFirstChunk();
    }
  }

  #dropFirstChunk(): void {
    const chunk = this.#chunks.shift() as ReadableBuffer;
    if (this.#passed === undefined) chunk.release();
    else this.#passed.push(chunk);
  }

  #keep<T extends { release(): void }>(memory: T): T {
    this.#lent ??= [];
    this.#lent.push(memory);
    return memory;
  }
}
