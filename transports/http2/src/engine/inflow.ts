import type { FrameLimits } from '../h2/frame-reader.js';
import type { FrameWriter } from '../h2/frame-writer.js';
import { ConnectionError, ErrorCode, INITIAL_WINDOW, MIN_FRAME_BYTES, Setting, type Settings } from '../h2/protocol.js';
import { WindowTuner } from '../h2/window-tuner.js';
import type { Http2Settings } from '../options.js';

/** The first half of a ping's payload says what its answer is for. */
export const Ping = { LIVENESS: 1, PROBE: 2, DRAIN: 3 } as const;

/** Once this much has arrived, the peer is allowed frames of this size, which cost both sides less. */
const BULK_BYTES = 256 * 1024;
/** Enough for a small call, and to learn the size of a larger message. */
export const SQUEEZED_WINDOW = 1024;

/**
 * The receiving half of a connection. Its credit goes back as data arrives, so a call that nobody reads
 * holds up no other; only a stream's own credit waits for its reader.
 *
 * Withholding the connection's credit could not save memory without deadlock, since the peer would spread what
 * there is over all its messages and finish none. So when memory is short, the connection is squeezed: the initial
 * window shrinks, which takes back the credit of every stream, and each gets more only for an admitted message.
 */
export class Inflow implements FrameLimits {
  /** What this side last announced. */
  initialStreamWindow: number;
  /** The same while the connection is not squeezed. */
  readonly fullStreamWindow: number;
  readonly maxHeaderBlockBytes: number;
  readonly maxSmallContinuations: number;
  maxFrameBytes = MIN_FRAME_BYTES;
  isSqueezed = false;

  readonly #writer: FrameWriter;
  readonly #tuner: WindowTuner;
  #size: number;
  #window = INITIAL_WINDOW;
  #bytesUntilBulk = BULK_BYTES;
  #unacknowledgedSettings = 0;
  /** How many more acknowledgements it takes until the peer is known to have seen the squeeze. */
  #acksUntilSqueezed = 0;

  constructor(writer: FrameWriter, settings: Http2Settings, maxHeaderBlockBytes: number) {
    this.initialStreamWindow = settings.streamWindowBytes;
    this.fullStreamWindow = settings.streamWindowBytes;
    this.maxHeaderBlockBytes = maxHeaderBlockBytes;
    this.maxSmallContinuations = settings.maxSmallContinuations;
    this.#writer = writer;
    this.#tuner = new WindowTuner(settings.streamWindowBytes, settings.maxWindowBytes);
    this.#size = settings.connectionWindowBytes;
  }

  /** The window for a stream that is being read. */
  get streamWindow(): number {
    return this.#tuner.window;
  }

  /** How far the peer may rightly overrun a stream's window, as it has yet to see the squeeze. */
  get leeway(): number {
    return this.#acksUntilSqueezed > 0 ? this.fullStreamWindow - this.initialStreamWindow : 0;
  }

  announce(settings: Settings): void {
    this.#unacknowledgedSettings++;
    this.#writer.settings(settings);
  }

  /** Returns false if there was nothing to acknowledge. */
  acknowledged(): boolean {
    if (this.#unacknowledgedSettings === 0) return false;
    this.#unacknowledgedSettings--;
    if (this.#acksUntilSqueezed > 0 && --this.#acksUntilSqueezed === 0) this.refill();
    return true;
  }

  squeeze(isSqueezed: boolean): void {
    this.isSqueezed = isSqueezed;
    this.initialStreamWindow = isSqueezed ? SQUEEZED_WINDOW : this.fullStreamWindow;
    this.announce([[Setting.INITIAL_WINDOW_SIZE, this.initialStreamWindow]]);
    this.#acksUntilSqueezed = isSqueezed ? this.#unacknowledgedSettings : 0;
    this.refill();
  }

  /** Gives the peer the whole window, unless it could still spend that on the streams' old credit. */
  refill(): void {
    if (this.#acksUntilSqueezed > 0) return;
    if (this.#window < this.#size) this.#writer.windowUpdate(0, this.#size - this.#window);
    this.#window = this.#size;
  }

  /** Accounts for a DATA frame, whichever stream it is for. */
  receive(length: number, now: number): void {
    this.#window -= length;
    if (this.#window < 0)
      throw new ConnectionError(ErrorCode.FLOW_CONTROL_ERROR, "DATA overruns the connection's window");
    if (this.#size - this.#window >= this.#size / 4) this.refill();
    if (this.#tuner.count(length, now)) this.#writer.ping(Ping.PROBE, 0, false);
    if (this.#bytesUntilBulk <= 0) return;
    this.#bytesUntilBulk -= length;
    if (this.#bytesUntilBulk > 0) return;
    this.maxFrameBytes = BULK_BYTES;
    this.announce([[Setting.MAX_FRAME_SIZE, BULK_BYTES]]);
  }

  probeAnswered(now: number): void {
    if (!this.#tuner.answered(now) || this.#tuner.window <= this.#size) return;
    this.#size = this.#tuner.window;
    this.refill();
  }
}
