import type { Population } from '../system/mapping.js';
import { Violation } from '../wire/frames.js';
import { NO_ROOM } from './ring.js';

const BLOCK_ALIGNMENT = 64;

interface Space {
  readonly size: number;
  populate(end: number): Population;
}

interface Gap {
  start: number;
  end: number;
}

/**
 * Hands out blocks of an area, which come back in any order. It takes the lowest that fits, which keeps few
 * pages in use, and warm. All its records are private, out of the peer's reach.
 */
export class BlockAllocator {
  readonly #area: Space;
  /** In order, and never touching one another. */
  readonly #gaps: Gap[];
  /** The end of each block, by its offset. */
  readonly #blocks = new Map<number, number>();
  /** The blocks that the peer has been told of, which alone it may free. */
  readonly #lent = new Set<number>();

  constructor(area: Space) {
    this.#area = area;
    this.#gaps = [{ start: 0, end: area.size }];
  }

  /** Where the last block ends. */
  get end(): number {
    const last = this.#gaps.at(-1);
    return last?.end === this.#area.size ? last.start : this.#area.size;
  }

  /** Returns the block's offset in the area, or NO_ROOM. */
  allocate(length: number): number {
    const size = Math.ceil(length / BLOCK_ALIGNMENT) * BLOCK_ALIGNMENT;
    const index = this.#gaps.findIndex(({ start, end }) => end - start >= size);
    const gap = index < 0 ? undefined : this.#gaps[index];
    if (gap === undefined || this.#area.populate(gap.start + size) !== 'done') return NO_ROOM;
    const offset = gap.start;
    gap.start += size;
    if (gap.start === gap.end) this.#gaps.splice(index, 1);
    this.#blocks.set(offset, offset + size);
    return offset;
  }

  lend(offset: number): void {
    this.#lent.add(offset);
  }

  /** The peer has finished with a block. */
  takeBack(offset: number): void {
    if (!this.#lent.delete(offset)) throw new Violation('a FREE for a block that it does not hold');
    this.free(offset);
  }

  free(offset: number): void {
    const gaps = this.#gaps;
    const freed: Gap = { start: offset, end: this.#blocks.get(offset) as number };
    this.#blocks.delete(offset);
    let index = gaps.findIndex(({ end }) => end >= offset);
    if (index < 0) index = gaps.length;
    if (gaps[index]?.end === freed.start) freed.start = (gaps.splice(index, 1)[0] as Gap).start;
    if (gaps[index]?.start === freed.end) freed.end = (gaps.splice(index, 1)[0] as Gap).end;
    gaps.splice(index, 0, freed);
  }
}
