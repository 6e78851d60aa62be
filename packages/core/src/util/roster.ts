/** A place in a roster, which its holder keeps in order to leave. Not a literal: see `listOf`. */
export class RosterEntry<T> {
  next: RosterEntry<T> | undefined;

  constructor(
    readonly value: T,
    public previous: RosterEntry<T> | undefined,
  ) {}
}

/** An ordered set for short-lived members. Unlike a `Set`, it neither hashes them nor rebuilds a table as they churn. */
export class Roster<T> {
  #first: RosterEntry<T> | undefined;
  #last: RosterEntry<T> | undefined;
  #size = 0;

  get size(): number {
    return this.#size;
  }

  /** The member that joined first. */
  get first(): T | undefined {
    return this.#first?.value;
  }

  add(value: T): RosterEntry<T> {
    const entry = new RosterEntry(value, this.#last);
    if (this.#last === undefined) this.#first = entry;
    else this.#last.next = entry;
    this.#last = entry;
    this.#size++;
    return entry;
  }

  /** Removes the member that joined first. */
  shift(): T | undefined {
    const entry = this.#first;
    if (entry !== undefined) this.remove(entry);
    return entry?.value;
  }

  /** Removing an entry twice is harmless. */
  remove(entry: RosterEntry<T>): void {
    const { previous, next } = entry;
    if (previous === undefined && entry !== this.#first) return;
    if (previous === undefined) this.#first = next;
    else previous.next = next;
    if (next === undefined) this.#last = previous;
    else next.previous = previous;
    entry.previous = undefined;
    entry.next = undefined;
    this.#size--;
  }

  /** The members in the order that they joined; safe to walk while they leave. */
  toArray(): T[] {
    const values: T[] = [];
    for (let entry = this.#first; entry !== undefined; entry = entry.next) values.push(entry.value);
    return values;
  }
}
