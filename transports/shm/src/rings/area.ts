import { realClearTimeout, realSetTimeout } from '@switchyard/core/internal';
import type { Mapping, Population } from '../system/mapping.js';
import { BlockAllocator } from './blocks.js';
import type { Region } from './layout.js';

const POPULATION_STEP = 256 * 1024;
/** Pages are let go of when they have had no use for between one and two of these periods. */
const TRIM_PERIOD_MS = 2000;

/** Where one side puts its large messages. It has pages only as far as it has lately been used. */
abstract class Area {
  readonly start: number;
  readonly size: number;
  protected readonly mapping: Mapping;
  #populated = 0;
  /** How far the area has been used in this period. */
  #reach = 0;
  #trimTimeout: NodeJS.Timeout | undefined;
  #isTrimmingStopped = false;

  constructor(mapping: Mapping, region: Region) {
    this.start = region.areaStart;
    this.size = region.areaBytes;
    this.mapping = mapping;
  }

  /** Makes the area safe to touch up to `end`. */
  populate(end: number): Population {
    if (end > this.#reach) this.#reach = end;
    if (end <= this.#populated) return 'done';
    const target = this.#stepAfter(end);
    const outcome = this.takePages(this.start + this.#populated, this.start + target);
    if (outcome !== 'done') return outcome;
    if (this.#populated === 0) this.#trimLater();
    this.#populated = target;
    return outcome;
  }

  /** Must be called before the mapping goes. */
  stopTrimming(): void {
    this.#isTrimmingStopped = true;
    realClearTimeout(this.#trimTimeout);
  }

  protected abstract takePages(start: number, end: number): Population;
  protected abstract dropPages(start: number, end: number): void;
  /** How much of the area must keep its pages, however long it lies unused. */
  protected abstract heldBytes(): number;

  #trimLater(): void {
    if (!this.#isTrimmingStopped) this.#trimTimeout = realSetTimeout(() => this.#trim(), TRIM_PERIOD_MS).unref();
  }

  #trim(): void {
    const kept = this.#stepAfter(Math.max(this.#reach, this.heldBytes()));
    this.#reach = 0;
    if (kept < this.#populated) {
      this.dropPages(this.start + kept, this.start + this.#populated);
      this.#populated = kept;
    }
    if (this.#populated > 0) this.#trimLater();
  }

  #stepAfter(end: number): number {
    return Math.min(Math.ceil(end / POPULATION_STEP) * POPULATION_STEP, this.size);
  }
}

/** Only the writer knows which parts hold no message, so it is the writer that frees pages. */
export class OwnArea extends Area {
  readonly blocks: BlockAllocator = new BlockAllocator(this);

  protected takePages(start: number, end: number): Population {
    return this.mapping.claim(start, end);
  }

  protected dropPages(start: number, end: number): void {
    this.mapping.giveBack(start, end);
  }

  protected heldBytes(): number {
    return this.blocks.end;
  }
}

export class PeerArea extends Area {
  protected takePages(start: number, end: number): Population {
    return this.mapping.populate(start, end);
  }

  protected dropPages(start: number, end: number): void {
    this.mapping.forget(start, end);
  }

  protected heldBytes(): number {
    return 0;
  }
}
