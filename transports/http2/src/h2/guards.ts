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
