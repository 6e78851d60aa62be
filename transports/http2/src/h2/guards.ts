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

export interface PingRules {
  readonly minPingIntervalMs: number;
  readonly allowPingsWithoutCalls: boolean;
  readonly maxPingStrikes: number;
}

const IDLE_PING_INTERVAL_MS = 2 * 60 * 60 * 1000;

/** How a server judges its client's pings: gRFC A8. */
export class PingPolice {
  readonly #rules: PingRules;
  #lastValidAt = 0;
  #strikes = 0;

  constructor(rules: PingRules) {
    this.#rules = rules;
  }

  /** Returns false if this ping is one strike too many. Headers or data sent since the last one excuse it. */
  admit(now: number, hasCalls: boolean, hasSent: boolean): boolean {
    const { minPingIntervalMs, allowPingsWithoutCalls, maxPingStrikes } = this.#rules;
    const interval = hasCalls || allowPingsWithoutCalls ? minPingIntervalMs : IDLE_PING_INTERVAL_MS;
    if (hasSent) this.#strikes = 0;
    if (hasSent || now - this.#lastValidAt >= interval) this.#lastValidAt = now;
    else this.#strikes++;
    return this.#strikes <= maxPingStrikes;
  }
}
