import { nextTurn, Timer } from '@switchyard/core/internal';

const SLICES = 4;

/** The time since a reading of `performance.now()`. A reading from the future is that of a test's clock, and long past. */
export function elapsedSince(time: number): number {
  const elapsedMs = performance.now() - time;
  return elapsedMs >= 0 ? elapsedMs : Number.POSITIVE_INFINITY;
}

/**
 * Limits the wait for a peer, without blaming the peer for the time that this process was frozen. It runs in slices,
 * so that a freeze uses up only one, and what has arrived is read before it fires.
 */
export class PeerTimeout {
  readonly #sliceMs: number;
  readonly #fire: () => void;
  #timer: Timer | undefined;
  #mayExtend = true;

  constructor(delayMs: number, fire: () => void) {
    this.#sliceMs = Math.ceil(delayMs / SLICES);
    this.#fire = fire;
    this.#wait(delayMs);
  }

  cancel(): void {
    this.#timer?.cancel();
    this.#timer = undefined;
  }

  #wait(leftMs: number): void {
    const startedAt = performance.now();
    this.#timer = new Timer(Math.min(leftMs, this.#sliceMs), () => {
      if (leftMs > this.#sliceMs) {
        this.#wait(leftMs - this.#sliceMs);
      } else if (this.#mayExtend && performance.now() - startedAt > 2 * this.#sliceMs) {
        // The freeze fell in the last slice, and a handshake may take more than one round trip.
        this.#mayExtend = false;
        this.#wait(this.#sliceMs);
      } else {
        nextTurn(() => this.#timer !== undefined && this.#fire());
      }
    });
  }
}
