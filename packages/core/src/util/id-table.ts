/** Not a literal: see `listOf`. */
class Entry<T> {
  constructor(
    readonly id: number,
    readonly value: T,
  ) {}
}

const MIN_SLOTS = 4;

/**
 * A map from stream ids to short-lived values. A `Map` that churns keeps replacing its table, and each dead table
 * points to the next, so one in the old generation carries every later stream through the minor collections.
 *
 * Ids mostly run in order, so each has one slot here. Those that clash go to a `Map`, whatever ids a peer picks.
 */
export class IdTable<T> {
  #slots: (Entry<T> | undefined)[] = new Array(MIN_SLOTS).fill(undefined);
  #clashing: Map<number, T> | undefined;
  readonly #shift: number;
  #size = 0;

  /** `step` is the usual distance from one id to the next. */
  constructor(step: 1 | 2 = 1) {
    this.#shift = step - 1;
  }

  get size(): number {
    return this.#size;
  }

  get(id: number): T | undefined {
    const entry = this.#slots[this.#slotOf(id)];
    if (entry?.id === id) return entry.value;
    return this.#clashing?.get(id);
  }

  /** The id must be free. */
  add(id: number, value: T): void {
    if (2 * ++this.#size > this.#slots.length) this.#grow();
    this.#place(new Entry(id, value));
  }

  delete(id: number): void {
    const slot = this.#slotOf(id);
    if (this.#slots[slot]?.id === id) this.#slots[slot] = undefined;
    else if (!this.#clashing?.delete(id)) return;
    this.#size--;
  }

  /** In the order of their ids; safe to walk while they leave. */
  values(): T[] {
    return this.#entries()
      .sort((a, b) => a.id - b.id)
      .map(({ value }) => value);
  }

  #slotOf(id: number): number {
    return (id >> this.#shift) & (this.#slots.length - 1);
  }

  /** It is the earlier one that makes way, so a long-lived stream moves once and does not clash again and again. */
  #place(entry: Entry<T>): void {
    const slot = this.#slotOf(entry.id);
    const earlier = this.#slots[slot];
    if (earlier !== undefined) {
      this.#clashing ??= new Map();
      this.#clashing.set(earlier.id, earlier.value);
    }
    this.#slots[slot] = entry;
  }

  #entries(): Entry<T>[] {
    const slotted = this.#slots.filter((entry) => entry !== undefined);
    return [...slotted, ...Array.from(this.#clashing ?? [], ([id, value]) => new Entry(id, value))];
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Array(2 * old.length).fill(undefined);
    for (const entry of old) if (entry !== undefined) this.#place(entry);
  }
}
