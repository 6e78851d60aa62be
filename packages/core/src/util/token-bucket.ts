/** A limit that allows `burst` events at once, and `perSecond` for ever. */
export interface RateLimit {
  readonly burst: number;
  readonly perSecond: number;
}

export class TokenBucket {
  readonly #limit: RateLimit;
  #tokens: number;
  #filledAt: number;

  constructor(limit: RateLimit, now: number, tokens = limit.burst) {
    this.#limit = limit;
    this.#tokens = tokens;
    this.#filledAt = now;
  }

  /** Returns false if the limit is exceeded. */
  take(count: number, now: number): boolean {
    const { burst, perSecond } = this.#limit;
    // A test's fake clock can start behind the real one.
    const elapsedMs = Math.max(now - this.#filledAt, 0);
    this.#tokens = Math.min(burst, this.#tokens + (elapsedMs * perSecond) / 1000);
    this.#filledAt = now;
    if (this.#tokens < count) return false;
    this.#tokens -= count;
    return true;
  }
}
