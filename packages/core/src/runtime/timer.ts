/** Node fires a timer at once if its delay is longer than this, about 24.8 days. */
const MAX_DELAY_MS = 2 ** 31 - 1;

/** The longest timeout that gRPC can express, 99,999,999 hours. A `Date` can still hold the deadline. */
export const MAX_TIMEOUT_MS = 99_999_999 * 3_600_000;

/** A one-shot timer for any delay, `Infinity` included. It holds the process only if asked to. */
export class Timer {
  #timeout: NodeJS.Timeout;
  #holdsProcess: boolean;

  constructor(delayMs: number, fire: () => void, holdsProcess = false) {
    this.#holdsProcess = holdsProcess;
    this.#timeout = this.#arm(delayMs, fire);
  }

  holdProcess(holds: boolean): void {
    this.#holdsProcess = holds;
    if (holds) this.#timeout.ref();
    else this.#timeout.unref();
  }

  cancel(): void {
    clearTimeout(this.#timeout);
  }

  #arm(delayMs: number, fire: () => void): NodeJS.Timeout {
    const timeout =
      delayMs <= MAX_DELAY_MS
        ? setTimeout(fire, Math.max(Math.ceil(delayMs), 0))
        : setTimeout(() => {
            this.#timeout = this.#arm(delayMs - MAX_DELAY_MS, fire);
          }, MAX_DELAY_MS);
    return this.#holdsProcess ? timeout : timeout.unref();
  }
}
