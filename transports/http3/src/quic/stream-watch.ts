import { messageOf, Timer } from '@switchyard/core/toolkit';
import type { QuicLink } from './link.js';

/** A look at one stream takes well under a microsecond, so looking takes a small part of the time. */
const PAUSE_PER_STREAM_MS = 0.02;
/** Time enough for both sides to confirm the end of a stream. */
const SETTLE_MS = 1000;

/** Looks for two things about a server's streams that quiche does not report. */
export class StreamWatch {
  readonly #link: QuicLink;
  readonly #maxStuck: number;
  readonly #onStuck: () => void;
  #nextLookAt = 0;
  #lookTimer: Timer | undefined;
  #doubtful: number[] = [];
  #stuckTimer: Timer | undefined;
  #isStopped = false;

  /** `onStuck` is called if `maxStuck` streams have ended without giving their place to another. */
  constructor(link: QuicLink, maxStuck: number, onStuck: () => void) {
    this.#link = link;
    this.#maxStuck = maxStuck;
    this.#onStuck = onStuck;
  }

  /** Packets have arrived, and any of them may have held STOP_SENDING. */
  lookForStops(): void {
    if (this.#lookTimer !== undefined || this.#isStopped) return;
    const waitMs = this.#nextLookAt - performance.now();
    if (waitMs <= 0) this.#look();
    else this.#lookTimer = new Timer(waitMs, () => this.#look(), false, 'real');
  }

  /** A stream has ended untidily. quiche never frees one that is reset with bytes unsent. */
  doubt(id: number): void {
    this.#doubtful.push(id);
    this.#watchDoubtful();
  }

  stop(): void {
    this.#isStopped = true;
    this.#lookTimer?.cancel();
    this.#stuckTimer?.cancel();
  }

  #look(): void {
    const { streams } = this.#link;
    this.#lookTimer = undefined;
    this.#nextLookAt = performance.now() + streams.size * PAUSE_PER_STREAM_MS;
    for (const stream of streams.values()) if (stream.isWriting && !stream.hasQueuedBytes) stream.checkRoom();
  }

  #watchDoubtful(): void {
    const count = this.#doubtful.length;
    if (count < this.#maxStuck || this.#stuckTimer !== undefined || this.#isStopped) return;
    const check = (): void => {
      const stuck = this.#doubtful.splice(0, count).filter((id) => this.#isHeld(id));
      this.#stuckTimer = undefined;
      this.#doubtful = stuck.concat(this.#doubtful);
      if (stuck.length < this.#maxStuck) {
        this.#watchDoubtful();
      } else {
        this.#doubtful = [];
        this.#onStuck();
      }
    };
    this.#stuckTimer = new Timer(SETTLE_MS, check, false, 'real');
  }

  #isHeld(id: number): boolean {
    try {
      return this.#link.quiche.streamCapacity(id) >= 0;
    } catch (error) {
      return !messageOf(error).startsWith('InvalidStreamState');
    }
  }
}
