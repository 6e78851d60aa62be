import { performance } from 'node:perf_hooks';
import { nextTurn } from '@switchyard/core/internal';

/** Only this many connections of a thread poll at once, so that a turn of the event loop stays short. */
const MAX_POLLING = 16;
/** The most wake-ups between two tries of polling that keeps coming to nothing. */
const MAX_BACK_OFF = 64;
const NOT_IDLE = -1;

export interface Watched {
  /** Does whatever there is to do, and says whether there was anything. */
  step(): boolean;
  /** Asks the peer for a wake-up. Returns false if there is work after all. */
  park(): boolean;
  unpark(): void;
}

/**
 * Decides when a connection sleeps. After activity it is looked at once in each turn of the event loop, so timers
 * and I/O go on, until `pollMicros` have passed with nothing new. Each time that polling comes to nothing, it is
 * left out for twice as many wake-ups: a peer that is slow, or that needs this very core, is not waited for.
 */
export class Watch {
  static readonly #awake: Watch[] = [];
  static #isScheduled = false;

  readonly #watched: Watched;
  readonly #pollMs: number;
  #isAwake = false;
  #isStopped = false;
  #isPolling = false;
  #idleSince = NOT_IDLE;
  #backOff = 0;
  #wakesToSkip = 0;

  constructor(watched: Watched, pollMicros: number) {
    this.#watched = watched;
    this.#pollMs = pollMicros / 1000;
  }

  /** Something was sent or may have arrived, so more is likely. */
  wake(): void {
    this.#idleSince = NOT_IDLE;
    if (this.#isAwake || this.#isStopped) return;
    this.#isAwake = true;
    this.#isPolling = this.#pollMs > 0 && this.#wakesToSkip === 0 && Watch.#awake.length < MAX_POLLING;
    if (this.#wakesToSkip > 0) this.#wakesToSkip--;
    this.#watched.unpark();
    Watch.#awake.push(this);
    Watch.#schedule();
  }

  stop(): void {
    this.#isStopped = true;
  }

  static #schedule(): void {
    if (Watch.#isScheduled || Watch.#awake.length === 0) return;
    Watch.#isScheduled = true;
    nextTurn(Watch.#turn);
  }

  static #turn(): void {
    const awake = Watch.#awake;
    const now = performance.now();
    try {
      for (let i = awake.length - 1; i >= 0; i--) {
        const watch = awake[i] as Watch;
        if (watch.#look(now)) continue;
        watch.#isAwake = false;
        awake[i] = awake[awake.length - 1] as Watch;
        awake.pop();
      }
    } finally {
      Watch.#isScheduled = false;
      Watch.#schedule();
    }
  }

  /** Returns whether to stay awake. */
  #look(now: number): boolean {
    if (this.#isStopped) return false;
    const hasWaited = this.#idleSince !== NOT_IDLE;
    const isOverdue = hasWaited && now - this.#idleSince > this.#pollMs;
    if (isOverdue) {
      this.#backOff = Math.min(2 * this.#backOff + 1, MAX_BACK_OFF);
      this.#wakesToSkip = this.#backOff;
      this.#isPolling = false;
      this.#idleSince = NOT_IDLE;
    }
    if (this.#watched.step()) {
      if (hasWaited && !isOverdue) this.#backOff >>= 1;
      this.#idleSince = NOT_IDLE;
      return true;
    }
    if (!this.#isPolling) return !this.#watched.park();
    if (!hasWaited) this.#idleSince = now;
    return true;
  }
}
