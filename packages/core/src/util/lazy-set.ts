/** For what every connection has and few ever fill: an empty `Set` is five times this size. */
export class LazySet<T> {
  #members: Set<T> | undefined;

  get size(): number {
    return this.#members === undefined ? 0 : this.#members.size;
  }

  has(member: T): boolean {
    return this.#members?.has(member) ?? false;
  }

  add(member: T): void {
    this.#members ??= new Set();
    this.#members.add(member);
  }

  delete(member: T): boolean {
    return this.#members?.delete(member) ?? false;
  }

  /** Also ends any walk that is under way. */
  clear(): void {
    this.#members?.clear();
    this.#members = undefined;
  }

  [Symbol.iterator](): Iterator<T> {
    return (this.#members ?? []).values();
  }
}
