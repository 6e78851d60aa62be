/** Not a literal: see `listOf`. */
class Cell<T> {
  next: Cell<T> | undefined;

  constructor(readonly value: T) {}
}

/** First in, first out, in constant time. `Array.prototype.shift` is linear once an array is long. */
export class Queue<T> {
  #first: Cell<T> | undefined;
  #last: Cell<T> | undefined;
  #length = 0;

  get length(): number {
    return this.#length;
  }

  push(value: T): void {
    const cell = new Cell(value);
    if (this.#last === undefined) this.#first = cell;
    else this.#last.next = cell;
    this.#last = cell;
    this.#length++;
  }

  peek(): T | undefined {
    return this.#first?.value;
  }

  shift(): T | undefined {
    const cell = this.#first;
    if (cell === undefined) return undefined;
    this.#first = cell.next;
    if (cell.next === undefined) this.#last = undefined;
    // A dead cell in the old generation would otherwise keep every later one alive through minor collections.
    cell.next = undefined;
    this.#length--;
    return cell.value;
  }

  toArray(): T[] {
    const values: T[] = [];
    for (let cell = this.#first; cell !== undefined; cell = cell.next) values.push(cell.value);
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
