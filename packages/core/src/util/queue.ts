interface Link<T> {
  readonly value: T;
  next: Link<T> | undefined;
}

/** First in, first out, in constant time. `Array.prototype.shift` is linear once an array is long. */
export class Queue<T> {
  #first: Link<T> | undefined;
  #last: Link<T> | undefined;
  #length = 0;

  get length(): number {
    return this.#length;
  }

  push(value: T): void {
    const link: Link<T> = { value, next: undefined };
    if (this.#last === undefined) this.#first = link;
    else this.#last.next = link;
    this.#last = link;
    this.#length++;
  }

  peek(): T | undefined {
    return this.#first?.value;
  }

  shift(): T | undefined {
    const link = this.#first;
    if (link === undefined) return undefined;
    this.#first = link.next;
    if (link.next === undefined) this.#last = undefined;
    // A dead link in the old generation would otherwise keep every later one alive through minor collections.
    link.next = undefined;
    this.#length--;
    return link.value;
  }

  toArray(): T[] {
    const values: T[] = [];
    for (let link = this.#first; link !== undefined; link = link.next) values.push(link.value);
    return values;
  }

  /** Empties the queue and returns what it held. */
  drain(): T[] {
    const values = this.toArray();
    this.#first = undefined;
    this.#last = undefined;
    this.#length = 0;
    return values;
  }
}
