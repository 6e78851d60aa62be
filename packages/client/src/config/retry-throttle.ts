/** Tokens are counted in thousandths, so that no rounding builds up. */
const TOKEN = 1000;

export interface Throttling {
  readonly maxTokens: number;
  readonly tokenRatio: number;
}

/** Stops retries and hedges while too many calls fail (gRFC A6). A channel has one count, through all its configs. */
export class RetryThrottle {
  #isOn = false;
  #max = TOKEN;
  #refund = 0;
  #tokens = TOKEN;

  get isThrottled(): boolean {
    return this.#isOn && this.#tokens <= this.#max / 2;
  }

  /** The share of the tokens that is left stays the same. */
  configure(throttling: Throttling | undefined): void {
    this.#isOn = throttling !== undefined;
    if (throttling === undefined) return;
    const max = thousandths(throttling.maxTokens);
    this.#tokens = Math.round((this.#tokens / this.#max) * max);
    this.#max = max;
    this.#refund = thousandths(throttling.tokenRatio);
  }

  onFailure(): void {
    if (this.#isOn) this.#tokens = Math.max(this.#tokens - TOKEN, 0);
  }

  onSuccess(): void {
    if (this.#isOn) this.#tokens = Math.min(this.#tokens + this.#refund, this.#max);
  }
}

/** Cuts to three decimals. The small term keeps 1.005, which is 1004.999... thousandths in binary, from losing one. */
function thousandths(value: number): number {
  return Math.floor(value * TOKEN + 1e-6);
}
