/** A page has too few streams for a `Map` to trouble its collector. */
export class IdTable<T> {
  readonly #byId = new Map<number, T>();

  get size(): number {
    return this.#byId.size;
  }

  get(id: number): T | undefined {
    return this.#byId.get(id);
  }

  add(id: number, value: T): void {
    this.#byId.set(id, value);
  }

  delete(id: number): void {
    this.#byId.delete(id);
  }

  values(): T[] {
    return [...this.#byId.values()];
  }
}
