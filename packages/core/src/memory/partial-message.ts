import { ChunkBuffer } from '../buffers/chunk-buffer.js';
import { type BufferPool, Lease } from '../buffers/pool.js';
import { allocateAlone } from '../platform/bytes.js';
import { copyBytes, NO_BYTES } from '../util/bytes.js';
import type { Holding } from './holding.js';

/** A pool would not keep larger buffers for long, so such a message is gathered in the memory that its reader keeps. */
const MAX_POOLED_BYTES = 16 * 1024 * 1024;
const MIN_ADVANCE_BYTES = 16 * 1024 * 1024;
const MAX_ADVANCE_BYTES = 256 * 1024 * 1024;

/**
 * A message that arrives in pieces. Its whole size is set aside at once if it has been admitted, or while the
 * connection holds little; otherwise its memory doubles as bytes really arrive, so that announcing one costs nothing.
 */
export class PartialMessage {
  readonly size: number;
  readonly #pool: BufferPool;
  readonly #holding: Holding;
  readonly #maxMessageBytes: number;
  readonly #isKept: boolean;
  #bytes = NO_BYTES;
  #lease: Lease | undefined;
  #capacity = 0;
  #length = 0;
  #isAdmitted = false;

  /** `isKept` says that the reader would only copy the message out of pooled memory. */
  constructor(size: number, pool: BufferPool, holding: Holding, maxMessageBytes: number, isKept = false) {
    this.#isKept = isKept;
    this.size = size;
    this.#pool = pool;
    this.#holding = holding;
    this.#maxMessageBytes = maxMessageBytes;
  }

  get missing(): number {
    return this.size - this.#length;
  }

  /** What can still arrive without taking more memory. */
  get spareBytes(): number {
    return this.#capacity - this.#length;
  }

  /** Whether the budget has room for the whole message. If not, the stream is told when there is room. */
  admit(roomBytes: number = this.size): boolean {
    this.#isAdmitted ||= this.#holding.admit(roomBytes);
    return this.#isAdmitted;
  }

  /** The piece must be no longer than `missing`. */
  append(bytes: Uint8Array, start: number, end: number): void {
    const length = this.#length + end - start;
    if (length > this.#capacity) this.#grow(this.#mayAdvance() ? this.size : Math.min(this.size, 2 * length));
    copyBytes(bytes, start, end, this.#bytes, this.#length);
    this.#length = length;
    this.#holding.noteProgress(end - start);
  }

  /** Hands over the memory. Nothing may be called afterwards. */
  take(): ChunkBuffer {
    this.#holding.addUnread(-this.#capacity);
    return new ChunkBuffer(this.#bytes, 0, this.#length, this.#lease);
  }

  #mayAdvance(): boolean {
    const maxAdvance = Math.min(Math.max(4 * this.#maxMessageBytes, MIN_ADVANCE_BYTES), MAX_ADVANCE_BYTES);
    return this.#isAdmitted || this.#holding.mayAdvance(this.size, maxAdvance);
  }

  #grow(capacity: number): void {
    const isPooled = capacity <= MAX_POOLED_BYTES && !(this.#isKept && capacity === this.size);
    const lease = isPooled ? new Lease(this.#pool, capacity) : undefined;
    const bytes = lease?.bytes ?? allocateAlone(capacity);
    if (this.#length > 0) copyBytes(this.#bytes, 0, this.#length, bytes, 0);
    this.#holding.addUnread(capacity - this.#capacity);
    this.#lease?.release();
    this.#lease = lease;
    this.#bytes = bytes;
    this.#capacity = capacity;
  }
}
