import { realClearTimeout, realSetTimeout, setHoldsProcess, type Timeout } from '../platform/scheduling.js';

/** Node fires a timer at once if its delay is longer than this, about 24.8 days. */
const MAX_DELAY_MS = 2 ** 31 - 1;
/** How often a timer that is overdue on a fake clock checks whether that clock is still in place. */
const FAKE_CLOCK_CHECK_MS = 50;

/** The longest timeout that gRPC can express, 99,999,999 hours. A `Date` can still hold the deadline. */
export const MAX_TIMEOUT_MS = 99_999_999 * 3_600_000;

/** Whether a timer follows a test's fake clock, or ignores it. */
export type Clock = 'fakeable' | 'real';

/**
 * A one-shot timer for any delay, `Infinity` included. It holds the process only if asked to.
 *
 * By default it follows a test's fake clock, so that the test can skip to a deadline. A real timer then stands by,
 * to hold the process and to fire if the fake clock is taken away first.
 */
export class Timer {
  readonly #clock: Clock;
  #timeout!: Timeout;
  #cancelFake: (() => void) | undefined;
  #holdsProcess: boolean;

  constructor(delayMs: number, fire: () => void, holdsProcess = false, clock: Clock = 'fakeable') {
    this.#clock = clock;
    this.#holdsProcess = holdsProcess;
    this.#arm(delayMs, fire);
  }

  holdProcess(holds: boolean): void {
    this.#holdsProcess = holds;
    setHoldsProcess(this.#timeout, holds);
  }

  cancel(): void {
    realClearTimeout(this.#timeout);
    this.#cancelFake?.();
    this.#cancelFake = undefined;
  }

  #arm(delayMs: number, fire: () => void): void {
    const stepMs = Math.min(Math.max(Math.ceil(delayMs), 0), MAX_DELAY_MS);
    const onStep = delayMs <= MAX_DELAY_MS ? fire : () => this.#arm(delayMs - MAX_DELAY_MS, fire);
    if (setTimeout === realSetTimeout || this.#clock === 'real') this.#armReal(stepMs, onStep);
    else this.#armFake(stepMs, onStep);
  }

  #armReal(delayMs: number, fire: () => void): void {
    this.#timeout = realSetTimeout(fire, delayMs);
    if (!this.#holdsProcess) setHoldsProcess(this.#timeout, false);
  }

  #armFake(delayMs: number, fire: () => void): void {
    const [fakeSetTimeout, fakeClearTimeout] = [setTimeout, clearTimeout];
    const fireOnce = (): void => {
      this.cancel();
      fire();
    };
    const timeout = fakeSetTimeout(fireOnce, delayMs);
    // What has replaced the global may be no fake, but a tracer's wrapper around the real one.
    setHoldsProcess(timeout, false);
    this.#cancelFake = () => fakeClearTimeout(timeout);
    const standBy = (): void => {
      if (setTimeout === fakeSetTimeout) this.#armReal(FAKE_CLOCK_CHECK_MS, standBy);
      else fireOnce();
    };
    this.#armReal(delayMs, standBy);
  }
}

/** Keeps the process alive until the result is cancelled. */
export function holdProcess(): Pick<Timer, 'cancel'> {
  return new Timer(Number.POSITIVE_INFINITY, () => {}, true, 'real');
}
