import { nextTurn, Queue } from '@switchyard/core/internal';
import { inSharedScope } from '../util/shared-scope.js';

/** This many calls can start and finish while their objects are still young, and so cost nothing to collect. */
export const CALLS_PER_TURN = 128;
/** Other work may make turns long, and must not slow the calls to a trickle. */
const MIN_CALLS_PER_MS = 32;

/** The calls that one turn will start, and when each began to wait. */
interface Batch<Call> {
  readonly calls: Call[];
  readonly since: number[];
}

/**
 * Spreads a crowd of calls over turns of the event loop, in order. A call that has started holds several times the
 * memory of one that waits here. None waits for another to finish, so slow calls hold up nobody.
 */
export class Pacer<Call> {
  readonly #start: (call: Call, waitedMs: number) => void;
  readonly #batches = new Queue<Batch<Call>>();
  #last: Batch<Call> | undefined;
  #startedInTurn = 0;
  #turnBeganAt = 0;

  constructor(start: (call: Call, waitedMs: number) => void) {
    this.#start = start;
  }

  get hasWaiting(): boolean {
    return this.#batches.length > 0;
  }

  /** Starts the call, now or in a later turn. */
  add(call: Call): void {
    if (this.#startedInTurn === 0) this.#awaitNextTurn();
    if (this.#startedInTurn < CALLS_PER_TURN && !this.hasWaiting) {
      this.#startedInTurn++;
      this.#start(call, 0);
    } else if (this.#last !== undefined && this.#last.calls.length < CALLS_PER_TURN) {
      this.#last.calls.push(call);
      this.#last.since.push(performance.now());
    } else {
      this.#last = { calls: [call], since: [performance.now()] };
      this.#batches.push(this.#last);
    }
  }

  #awaitNextTurn(): void {
    this.#turnBeganAt = performance.now();
    inSharedScope(() => nextTurn(this.#turn));
  }

  readonly #turn = (): void => {
    this.#startedInTurn = 0;
    if (!this.hasWaiting) return;
    const now = performance.now();
    const dueCalls = (now - this.#turnBeganAt) * MIN_CALLS_PER_MS;
    this.#awaitNextTurn();
    do {
      const { calls, since } = this.#batches.peek() as Batch<Call>;
      this.#startedInTurn += calls.length;
      // A call that one of these makes may still join them.
      for (let i = 0; i < calls.length; i++) this.#start(calls[i] as Call, Math.max(now - (since[i] as number), 0));
      if (this.#batches.shift() === this.#last) this.#last = undefined;
    } while (this.hasWaiting && this.#startedInTurn + CALLS_PER_TURN <= dueCalls);
  };
}
