import { ChunkBuffer } from '../buffers/chunk-buffer.js';
import { CompositeBuffer } from '../buffers/composite-buffer.js';
import { type BufferPool, Lease } from '../buffers/pool.js';
import type { Holding } from '../memory/holding.js';
import { copyBytes } from '../util/bytes.js';

/** Memory is taken in chunks of this size as the parts arrive, whatever size was announced and however small they are. */
const CHUNK_BYTES = 256 * 1024;

/** A payload that is arriving in parts. */
export class Assembly {
  readonly type: number;
  readonly size: number;
  readonly #pool: BufferPool;
  readonly #holding: Holding;
  readonly #whole: CompositeBuffer;
  #missing: number;
  #chunk: Lease | undefined;
  #filled = 0;
  #heldBytes = 0;

  constructor(type: number, size: number, pool: BufferPool, holding: Holding) {
    this.type = type;
    this.size = size;
    this.#holding = holding;
    this.#pool = pool;
    this.#whole = new CompositeBuffer(pool);
    this.#missing = size;
  }

  get missing(): number {
    return this.#missing;
  }

  /** Copies a part, of at most `missing` bytes. After the last, returns the whole, which is the caller's to release. */
  add(bytes: Uint8Array, start: number, end: number): CompositeBuffer | undefined {
    for (let position = start; position < end; ) {
      const room = Math.min(CHUNK_BYTES - this.#filled, this.#missing);
      const count = Math.min(room, end - position);
      this.#chunk ??= this.#takeChunk(room);
      copyBytes(bytes, position, position + count, this.#chunk.bytes, this.#filled);
      position += count;
      this.#filled += count;
      this.#missing -= count;
      if (count < room) continue;
      this.#whole.append(new ChunkBuffer(this.#chunk.bytes, 0, this.#filled, this.#chunk));
      this.#chunk = undefined;
      this.#filled = 0;
    }
    this.#holding.noteProgress(end - start);
    if (this.#missing > 0) return undefined;
    this.#holding.addUnread(-this.#heldBytes);
    return this.#whole;
  }

  abandon(): void {
    this.#chunk?.release();
    this.#whole.release();
    this.#holding.addUnread(-this.#heldBytes);
  }

  #takeChunk(size: number): Lease {
    this.#heldBytes += size;
    this.#holding.addUnread(size);
    return new Lease(this.#pool, size);
  }
}
