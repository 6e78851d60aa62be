// Imported, not global, so that an application's fake clock does not skew the slices.
import { performance } from 'node:perf_hooks';
import { defer, freshScope, listOf, nextTick, nextTurn } from '@switchyard/core/internal';

/** How long in-process calls may keep the event loop from timers and I/O. */
const TIME_SLICE_MS = 2;
/** Reading the clock costs as much as a delivery, so it is read once in this many. */
const DELIVERIES_PER_CLOCK_READ = 24;

let deliveriesSinceClockRead = 0;
let sliceEndsAt = 0;
let isYielding = false;

function startSlice(): void {
  isYielding = false;
  sliceEndsAt = performance.now() + TIME_SLICE_MS;
}

function mustYield(): boolean {
  if (isYielding || deliveriesSinceClockRead < DELIVERIES_PER_CLOCK_READ) return isYielding;
  deliveriesSinceClockRead = 0;
  isYielding = performance.now() > sliceEndsAt;
  if (isYielding) nextTurn(startSlice);
  return isYielding;
}

/**
 * Carries events between the two ends of a connection: in order, never inside the sender's call, and
 * outside the sender's AsyncLocalStorage. Stream credit bounds the messages that it can hold.
 */
export class Mailbox {
  readonly #context = freshScope();
  readonly #beforeBatch: () => void;
  #deliveries: (() => void)[] | undefined;

  constructor(beforeBatch: () => void) {
    this.#beforeBatch = beforeBatch;
  }

  /** With `moreMayFollow`, the batch waits until the sender's run of promises has ended, and so grows. */
  post(delivery: () => void, moreMayFollow = false): void {
    if (this.#deliveries !== undefined) {
      this.#deliveries.push(delivery);
      return;
    }
    this.#deliveries = listOf(delivery);
    if (mustYield()) nextTurn(this.#run);
    else if (moreMayFollow) nextTick(this.#run);
    else defer(this.#run);
  }

  readonly #run = (): void => this.#context.runInAsyncScope(this.#deliverAll);

  readonly #deliverAll = (): void => {
    const deliveries = this.#deliveries as (() => void)[];
    this.#deliveries = undefined;
    deliveriesSinceClockRead += deliveries.length;
    this.#beforeBatch();
    for (const deliver of deliveries) deliver();
  };
}
