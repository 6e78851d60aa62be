/** Tokens are counted in thousandths, so that no rounding builds up. */
const TOKEN = 1000;

/** Stops retries and hedges while too many of a channel's calls fail (gRFC A6). */
export class RetryThrottle {
  readonly #max: number;
  readonly #refund: number;
  #tokens: number;

  constructor(maxTokens: number, tokenRatio: number) {
    this.#max = thousandths(maxTokens);
    this.#refund = thousandths(tokenRatio);
    this.#tokens = this.#max;
  }

  get isThrottled(): boolean {
    return this.#tokens <= this.#max / 2;
  }

  /** Carries on from the throttle of an earlier config, or each new resolution would refill the tokens. */
  inherit(earlier: RetryThrottle): void {
    this.#tokens = Math.round((earlier.#tokens / earlier.#max) * this.#max);
  }

  onFailure(): void {
    this.#tokens = Math.max(this.#tokens - TOKEN, 0);
  }

  onSuccess(): void {
    this.#tokens = Math.min(this.#tokens + this.#refund, this.#max);
  }
}

/** Cuts to three decimals. The small term keeps 1.005, which is 1004.999... thousandths in binary, from losing one. */
function thousandths(value: number): number {
  return Math.floor(value * TOKEN + 1e-6);
}
