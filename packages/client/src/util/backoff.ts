/** How long a channel waits between attempts to connect to one address. */
export interface BackoffOptions {
  /** The time between the first attempt's start and the second's. Default: 1 s. */
  readonly initialMs?: number | undefined;
  /** Each wait is 1.6 times the last, up to this, give or take a fifth. Default: 120 s. */
  readonly maxMs?: number | undefined;
}

export const DEFAULT_INITIAL_MS = 1000;
export const DEFAULT_MAX_MS = 120_000;
const MULTIPLIER = 1.6;
const JITTER = 0.2;

export function jittered(delayMs: number): number {
  return delayMs * (1 + JITTER * (2 * Math.random() - 1));
}

/** gRPC's standard series of waits between attempts to connect, resolve or watch health. */
export class Backoff {
  readonly #initialMs: number;
  readonly #maxMs: number;
  #steps = 0;

  constructor({ initialMs = DEFAULT_INITIAL_MS, maxMs = DEFAULT_MAX_MS }: BackoffOptions = {}) {
    this.#initialMs = initialMs;
    this.#maxMs = maxMs;
  }

  next(): number {
    const delayMs = Math.min(this.#initialMs * MULTIPLIER ** this.#steps, this.#maxMs);
    return this.#steps++ === 0 ? delayMs : jittered(delayMs);
  }

  reset(): void {
    this.#steps = 0;
  }
}
