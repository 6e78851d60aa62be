import { Backoff, type BackoffOptions, DEFAULT_MAX_MS } from '../util/backoff.js';
import { elapsedSince } from '../util/time.js';

export const MIN_CONNECT_TIMEOUT_MS = 20_000;

/**
 * When one address may next be dialled, by gRPC's connection back-off.
 *
 * A dial may be made ahead of its turn. It then takes the place of that turn, and no other may be made early until
 * the turn has passed, so the address never sees more than one dial beyond the standard series.
 */
export class DialSchedule {
  readonly #backoff: Backoff;
  readonly #maxMs: number;
  #dialledAt = Number.NEGATIVE_INFINITY;
  /** How far ahead of its turn the last dial was. */
  #earlyByMs = 0;
  /** From the last dial to the next turn. */
  #gapMs = 0;
  #backoffMs = 0;

  constructor(options: BackoffOptions | undefined) {
    this.#backoff = new Backoff(options);
    this.#maxMs = options?.maxMs ?? DEFAULT_MAX_MS;
  }

  get sinceDialMs(): number {
    return elapsedSince(this.#dialledAt);
  }

  get waitMs(): number {
    return Math.max(this.#gapMs - this.sinceDialMs, 0);
  }

  get mayDialEarly(): boolean {
    return this.sinceDialMs >= this.#earlyByMs;
  }

  /** Whether so long has passed that a new series would be no faster than this one. */
  get hasLapsed(): boolean {
    return this.sinceDialMs > this.#gapMs + Math.max(this.#maxMs, MIN_CONNECT_TIMEOUT_MS);
  }

  /** The standard time for the last dial's handshake. */
  get connectTimeoutMs(): number {
    return Math.max(this.#backoffMs, MIN_CONNECT_TIMEOUT_MS);
  }

  onDial(): void {
    this.#earlyByMs = this.waitMs;
    this.#dialledAt = performance.now();
    this.#backoffMs = this.#backoff.next();
    this.#gapMs = this.#earlyByMs + this.#backoffMs;
  }

  /** The timer for `waitMs` has fired, which counts for more than the clock: a test may have faked either. */
  onTurn(): void {
    this.#earlyByMs = 0;
    this.#gapMs = 0;
  }

  /** The address works. A new series starts, no sooner than `gapMs` after the last dial. */
  restart(gapMs: number): void {
    this.#backoff.reset();
    this.#earlyByMs = 0;
    this.#gapMs = gapMs;
  }
}
