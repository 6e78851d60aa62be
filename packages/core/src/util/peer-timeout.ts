import { afterInput } from './defer.js';
import { type Clock, Timer } from './timer.js';

const SLICES = 4;

/**
 * The time that a peer has to answer, which is not used up while this process is frozen.
 *
 * It runs in slices, each begun when the last ends, so a freeze of any length costs one. It also lets waiting input
 * be read before it fires, because after a thaw timers come first.
 */
export class PeerTimeout {
  readonly #clock: Clock;
  #timer: Timer | undefined;
  #isCancelled = false;
  #mayExtend = true;

  constructor(timeoutMs: number, fire: () => void, clock: Clock = 'fakeable') {
    this.#clock = clock;
    this.#wait(timeoutMs, Math.ceil(timeoutMs / SLICES), fire);
  }

  cancel(): void {
    this.#isCancelled = true;
    this.#timer?.cancel();
    this.#timer = undefined;
  }

  #wait(leftMs: number, sliceMs: number, fire: () => void): void {
    const startedAt = performance.now();
    const onSlice = (): void => {
      if (leftMs > sliceMs) {
        this.#wait(leftMs - sliceMs, sliceMs, fire);
      } else if (this.#mayExtend && performance.now() - startedAt > 2 * sliceMs) {
        // The freeze fell in the last slice, and a handshake may take more than one round trip.
        this.#mayExtend = false;
        this.#wait(sliceMs, sliceMs, fire);
      } else {
        afterInput(() => this.#isCancelled || fire());
      }
    };
    this.#timer = new Timer(Math.min(leftMs, sliceMs), onSlice, false, this.#clock);
  }
}
