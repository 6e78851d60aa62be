import { type BufferPool, Lease } from '@switchyard/core';
import { copyBytes, Queue } from '@switchyard/core/internal';

/** The bytes from `start` to `end` of a lease. */
export interface Segment {
  readonly lease: Lease;
  start: number;
  end: number;
}

/** Segments double with the queue up to this size, so that small pieces share one and a short queue stays small. */
const MAX_SHARED_SEGMENT_BYTES = 64 * 1024;

/** Bytes that wait in pooled memory. */
export class ByteQueue {
  length = 0;
  readonly #pool: BufferPool;
  readonly #count: (bytes: number) => void;
  readonly #segments = new Queue<Segment>();
  #last: Segment | undefined;

  /** `count` is told of the memory that the queue takes, and with a negative number, that it gives back. */
  constructor(pool: BufferPool, count: (bytes: number) => void) {
    this.#pool = pool;
    this.#count = count;
  }

  /** The first segment that has bytes. The queue must not be empty. */
  get first(): Segment {
    let segment = this.#segments.peek() as Segment;
    // Room that was reserved and never committed leaves an empty segment.
    while (segment.start === segment.end) {
      this.#dropFirst();
      segment = this.#segments.peek() as Segment;
    }
    return segment;
  }

  /** Returns a segment with room for `size` bytes at its `end`. They join the queue on `commit`. */
  reserve(size: number): Segment {
    const last = this.#last;
    if (last !== undefined && last.end + size <= last.lease.bytes.length) return last;
    const lease = new Lease(this.#pool, Math.max(size, Math.min(this.length, MAX_SHARED_SEGMENT_BYTES)));
    this.#count(lease.bytes.length);
    this.#last = { lease, start: 0, end: 0 };
    this.#segments.push(this.#last);
    return this.#last;
  }

  commit(size: number): void {
    (this.#last as Segment).end += size;
    this.length += size;
  }

  append(bytes: Uint8Array, start: number, end: number): void {
    const segment = this.reserve(end - start);
    copyBytes(bytes, start, end, segment.lease.bytes, segment.end);
    this.commit(end - start);
  }

  /** Removes bytes from the front of the first segment. */
  consume(size: number): void {
    const segment = this.first;
    segment.start += size;
    this.length -= size;
    if (segment.start === segment.end) this.#dropFirst();
  }

  clear(): void {
    while (this.#segments.length > 0) this.#dropFirst();
    this.length = 0;
  }

  #dropFirst(): void {
    const segment = this.#segments.shift() as Segment;
    if (segment === this.#last) this.#last = undefined;
    this.#count(-segment.lease.bytes.length);
    segment.lease.release();
  }
}
