/** A round trip that carries this share of the window shows that the window, not the path, is the limit. */
const FULL_SHARE = 2 / 3;

/**
 * Grows the receive window towards the bandwidth-delay product, which it measures as the bytes that arrive
 * between a ping and its answer. Light traffic is never probed.
 */
export class WindowTuner {
  window: number;
  readonly #maxWindow: number;
  /** Since the probe left, or else since the last one came back. */
  #bytes = 0;
  #probedAt: number | undefined;
  #bestBytesPerMs = 0;

  constructor(window: number, maxWindow: number) {
    this.window = window;
    this.#maxWindow = maxWindow;
  }

  /** Counts received data, and returns true if a probe should be sent now. */
  count(length: number, now: number): boolean {
    if (this.window >= this.#maxWindow) return false;
    this.#bytes += length;
    if (this.#probedAt !== undefined || this.#bytes < this.window / 4) return false;
    this.#bytes = length;
    this.#probedAt = now;
    return true;
  }

  /** The probe was answered. Returns true if `window` has grown. */
  answered(now: number): boolean {
    if (this.#probedAt === undefined) return false;
    const sample = this.#bytes;
    const bytesPerMs = sample / Math.max(now - this.#probedAt, 0.01);
    this.#bytes = 0;
    this.#probedAt = undefined;
    // A larger sample at no better speed only measures queues that the window itself has filled.
    if (sample < this.window * FULL_SHARE || bytesPerMs <= this.#bestBytesPerMs) return false;
    this.#bestBytesPerMs = bytesPerMs;
    this.window = Math.min(2 * sample, this.#maxWindow);
    return true;
  }
}
