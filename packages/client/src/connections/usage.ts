import type { Progress } from '@switchyard/core';
import { elapsedSince } from '../util/time.js';

/** A connection that lasts this long has worked, though no call came. */
export const BRIEF_MS = 100;
/** A connection that lasts this long has worked, though none of its calls has ended. */
const STEADY_MS = 1000;

/** What came of one connection after its handshake, which alone does not show that the server takes calls. */
export class Usage {
  /** Whether the server is known to have taken a call. */
  hasServed = false;

  readonly #readyAt = performance.now();
  #lifeMs = Number.POSITIVE_INFINITY;
  #calls = 0;
  #refusals = 0;

  get hasCalls(): boolean {
    return this.#calls > 0;
  }

  /** As far as is known when the connection ends: the refusals of its calls come later. */
  get seemsWasted(): boolean {
    return !this.hasServed && this.#lifeMs < (this.hasCalls ? STEADY_MS : BRIEF_MS);
  }

  /** In hindsight. */
  get wasWasted(): boolean {
    return this.seemsWasted && this.#refusals === this.#calls;
  }

  onCall(): void {
    this.#calls++;
  }

  onCallEnd(progress: Progress): void {
    if (progress === 'processed') this.hasServed = true;
    else this.#refusals++;
  }

  onConnectionEnd(): void {
    this.#lifeMs = elapsedSince(this.#readyAt);
  }
}
