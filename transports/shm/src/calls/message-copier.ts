import { type BufferPool, ChunkBuffer, Lease } from '@switchyard/core';
import { copyBytes } from '@switchyard/core/internal';
import type { Mapping } from '../system/mapping.js';

const MAX_PAGE_BYTES = 16 * 1024;
/** Up to this size, a loop over words is quicker than making the view that a native copy needs. */
const MAX_LOOP_BYTES = 192;

/**
 * Copies small messages out of the ring, so that nobody who holds one holds the ring. A run of one stream's
 * messages shares pages, which double with the run, so a message that waits pins little beside its own stream's.
 */
export class MessageCopier {
  readonly #mapping: Mapping;
  readonly #pool: BufferPool;
  #streamId = 0;
  #runBytes = 0;
  #page: Lease | undefined;
  #pageView: DataView | undefined;
  #used = 0;

  constructor(mapping: Mapping, pool: BufferPool) {
    this.#mapping = mapping;
    this.#pool = pool;
  }

  /** `start` is that of a payload, so it is on a word, and the rest of the last word is padding. */
  copy(streamId: number, start: number, length: number): ChunkBuffer {
    if (streamId !== this.#streamId) this.endRun();
    this.#streamId = streamId;
    const room = (length + 3) & ~3;
    const page = this.#pageWith(room);
    const offset = this.#used;
    const view = this.#pageView;
    if (view === undefined || room > MAX_LOOP_BYTES) {
      copyBytes(this.#mapping.bytes, start, start + length, page.bytes, offset);
    } else {
      const { words } = this.#mapping;
      for (let i = 0; i < room; i += 4) view.setInt32(offset + i, words[(start + i) >> 2] as number, true);
    }
    this.#used += room;
    this.#runBytes += room;
    page.retain();
    return new ChunkBuffer(page.bytes, offset, offset + length, page);
  }

  endRun(): void {
    this.#page?.release();
    this.#page = undefined;
    this.#pageView = undefined;
    this.#runBytes = 0;
  }

  #pageWith(room: number): Lease {
    if (this.#page !== undefined && this.#used + room <= this.#page.bytes.length) return this.#page;
    const page = new Lease(this.#pool, Math.max(room, Math.min(this.#runBytes, MAX_PAGE_BYTES)));
    this.#page?.release();
    const { bytes } = page;
    this.#page = page;
    this.#pageView = this.#runBytes === 0 ? undefined : new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#used = 0;
    return page;
  }
}
