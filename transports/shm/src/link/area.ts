import type { Mapping, Population } from '../system/mapping.js';
import { Violation } from '../wire/frames.js';
import type { Region } from './layout.js';
import { NO_ROOM } from './ring.js';

const BLOCK_ALIGNMENT = 64;
const POPULATION_STEP = 256 * 1024;

/** Where one side puts its large messages. It has pages only as far as it has ever been used. */
export class Area {
  readonly start: number;
  readonly size: number;
  readonly #mapping: Mapping;
  #populated = 0;

  constructor(mapping: Mapping, region: Region) {
    this.start = region.areaStart;
    this.size = region.areaBytes;
    this.#mapping = mapping;
  }

  /** Makes the area safe to touch up to `end`. */
  populate(end: number): Population {
    if (end <= this.#populated) return 'done';
    const target = Math.min(Math.ceil(end / POPULATION_STEP) * POPULATION_STEP, this.size);
    const outcome = this.#mapping.populate(this.start + this.#populated, this.start + target);
    if (outcome === 'done') this.#populated = target;
    return outcome;
  }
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
  readonly #area: Pick<Area, 'size' | 'populate'>;
  /** In order, and never touching one another. */
  readonly #gaps: Gap[];
  /** The end of each block, by its offset. */
  readonly #blocks = new Map<number, number>();
  /** The blocks that the peer has been told of, which alone it may free. */
  readonly #lent = new Set<number>();

  constructor(area: Pick<Area, 'size' | 'populate'>) {
    this.#area = area;
    this.#gaps = [{ start: 0, end: area.size }];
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
