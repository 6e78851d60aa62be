import { nextTick, nextTurn, realClearTimeout, realSetTimeout } from '@switchyard/core/runtime';

/** A time limit is counted in this many steps, of which a freeze of the process, however long, uses up one. */
const STEPS = 4;

/**
 * A limit on how long a peer may take, in real time during which this process runs. After a thaw, timers fire
 * before any I/O is read, and a peer that was frozen too has yet to have its turn. It does not hold the process.
 */
export class Patience {
  #timeout: NodeJS.Timeout | undefined;

  constructor(limitMs: number, onEnd: () => void) {
    const wait = (stepsLeft: number): void => {
      if (stepsLeft > 0) this.#timeout = realSetTimeout(() => wait(stepsLeft - 1), Math.ceil(limitMs / STEPS)).unref();
      else nextTurn(() => this.#timeout !== undefined && onEnd());
    };
    wait(STEPS);
  }

  cancel(): void {
    realClearTimeout(this.#timeout);
    this.#timeout = undefined;
  }
}

/** `node:net` looks `process.nextTick` up each time, and so would wait for a test's fake clock. */
export function withRealTicks<T>(act: () => T): T {
  const current = process.nextTick;
  process.nextTick = nextTick;
  try {
    return act();
  } finally {
    process.nextTick = current;
  }
}
