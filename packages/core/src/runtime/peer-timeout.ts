import { afterInput } from './scheduling.js';
import { Timer } from './timer.js';

const SLICES = 4;

/**
 * The time that a peer has to answer, which is not used up while this process is frozen.
 *
 * It runs in slices, each begun when the last ends, so a freeze of any length costs one. It also lets waiting input
 * be read before it fires, because after a thaw timers come first.
 */
export class PeerTimeout {
  #timer: Timer | undefined;
  #isCancelled = false;

  constructor(timeoutMs: number, fire: () => void) {
    this.#wait(timeoutMs, Math.ceil(timeoutMs / SLICES), fire);
  }

  cancel(): void {
    this.#isCancelled = true;
    this.#timer?.cancel();
  }

  #wait(leftMs: number, sliceMs: number, fire: () => void): void {
    this.#timer = new Timer(Math.min(leftMs, sliceMs), () => {
      if (leftMs > sliceMs) this.#wait(leftMs - sliceMs, sliceMs, fire);
      else afterInput(() => this.#isCancelled || fire());
    });
  }
}
