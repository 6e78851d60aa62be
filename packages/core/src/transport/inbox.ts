import type { ReadableBuffer } from '../buffers/readable-buffer.js';
import { type Holding, SMALL_MESSAGE_BYTES } from '../memory/holding.js';
import type { Codec } from '../values/codec.js';

/** Each message costs this much credit beyond its size, which bounds queues by count as well as by bytes. */
export const MESSAGE_OVERHEAD = 128;

/**
 * A message that has arrived. `codec` is set if it is an object, and otherwise `content` is a buffer.
 * Not a literal: see `listOf`.
 */
export class Arrival {
  next: Arrival | undefined;

  constructor(
    readonly content: unknown,
    readonly codec: Codec | undefined,
    readonly size: number,
    readonly compressedSize: number | undefined,
  ) {}
}

/** The whole messages that wait for a stream's reader. They count as unread in its memory. */
export class Inbox {
  /** Their size with the overhead, and so 0 only when there is none. */
  cost = 0;

  /** Linked by hand: a `Queue` would make a second object for every message. */
  #first: Arrival | undefined;
  #last: Arrival | undefined;
  readonly #stream: { readonly memoryHolding: Holding };

  constructor(stream: { readonly memoryHolding: Holding }) {
    this.#stream = stream;
  }

  push(arrival: Arrival): void {
    if (this.#last === undefined) this.#first = arrival;
    else this.#last.next = arrival;
    this.#last = arrival;
    this.#charge(arrival.size + MESSAGE_OVERHEAD);
  }

  peek(): Arrival | undefined {
    return this.#first;
  }

  shift(): void {
    const arrival = this.#first as Arrival;
    this.#first = arrival.next;
    if (arrival.next === undefined) this.#last = undefined;
    arrival.next = undefined;
    this.#charge(-arrival.size - MESSAGE_OVERHEAD);
  }

  clear(): void {
    for (let arrival = this.#first; arrival !== undefined; arrival = this.#first) {
      this.shift();
      if (arrival.codec === undefined) (arrival.content as ReadableBuffer).release();
    }
  }

  #charge(cost: number): void {
    const change = inWholeSteps(this.cost + cost) - inWholeSteps(this.cost);
    this.cost += cost;
    if (change !== 0) this.#stream.memoryHolding.addUnread(change);
  }
}

/** So that most small messages cost no accounting. The rest counts as part of the call. */
function inWholeSteps(bytes: number): number {
  return bytes - (bytes % SMALL_MESSAGE_BYTES);
}
