import type { Rule } from '../rules.js';
import { Mismatch } from './expect.js';

const TICK_MS = 4;
/** A longer gap between ticks means that this process was not running, which is not the transport's fault. */
const MAX_TICK_MS = 50;

export interface Wait {
  readonly expected: string;
  readonly isOver: () => boolean;
  /** What there is to say if it never is. */
  readonly actual?: (() => string) | undefined;
  readonly rule?: Rule | undefined;
}

/** All the waiting of one case, under one watchdog that knows what is being waited for. */
export class Waits {
  readonly #pending = new Map<Wait, () => void>();
  readonly #timer = setInterval(() => this.#tick(), TICK_MS);
  #lastTickAt = performance.now();
  #quietMs = 0;
  #totalMs = 0;

  constructor(
    private maxQuietMs: number,
    private maxTotalMs: number,
    private readonly onTimeout: (timeout: Mismatch) => void,
  ) {}

  until(wait: Wait): Promise<void> {
    this.#quietMs = 0;
    return wait.isOver() ? Promise.resolve() : new Promise((resolve) => this.#pending.set(wait, resolve));
  }

  async settle<T>(expected: string, promise: T | Promise<T>, rule?: Rule): Promise<T> {
    const wait = { expected, rule, isOver: () => false };
    this.until(wait);
    try {
      return await promise;
    } finally {
      this.#pending.delete(wait);
    }
  }

  /** Something has happened. */
  stir(): void {
    this.#quietMs = 0;
    this.#review();
  }

  /** Abandons those who are waiting, and starts the clock again. */
  restart(maxMs: number): void {
    this.#pending.clear();
    this.maxQuietMs = this.maxTotalMs = maxMs;
    this.#quietMs = this.#totalMs = 0;
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  #review(): void {
    for (const [wait, resolve] of this.#pending) {
      if (!wait.isOver()) continue;
      this.#pending.delete(wait);
      resolve();
    }
  }

  #tick(): void {
    const now = performance.now();
    const elapsed = Math.min(now - this.#lastTickAt, MAX_TICK_MS);
    this.#lastTickAt = now;
    this.#quietMs += elapsed;
    this.#totalMs += elapsed;
    this.#review();
    const isQuiet = this.#quietMs > this.maxQuietMs;
    if (!isQuiet && this.#totalMs <= this.maxTotalMs) return;
    const wait = [...this.#pending.keys()].at(-1);
    const gaveUp = isQuiet ? `nothing, for ${this.maxQuietMs} ms` : `still waiting after ${this.maxTotalMs} ms`;
    this.onTimeout(new Mismatch(wait?.expected ?? 'the case to finish', wait?.actual?.() ?? gaveUp, wait?.rule));
  }
}
