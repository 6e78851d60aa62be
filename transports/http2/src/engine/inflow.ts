import type { MemoryAccount } from '../grpc/memory-account.js';
import type { FrameLimits } from '../h2/frame-reader.js';
import type { FrameWriter } from '../h2/frame-writer.js';
import { ConnectionError, ErrorCode, INITIAL_WINDOW, MIN_FRAME_BYTES, Setting } from '../h2/protocol.js';
import { WindowTuner } from '../h2/window-tuner.js';
import type { Http2Settings } from '../options.js';

/** The first half of a ping's payload says what its answer is for. */
export const Ping = { LIVENESS: 1, PROBE: 2, DRAIN: 3 } as const;

/** Once this much has arrived, the peer is allowed frames of this size, which cost both sides less. */
const BULK_BYTES = 256 * 1024;

/**
 * The receiving half of a connection. Its credit goes back as data arrives, so a call that nobody reads
 * holds up no other; only a stream's own credit waits for its reader.
 */
export class Inflow implements FrameLimits {
  readonly account: MemoryAccount;
  readonly initialStreamWindow: number;
  readonly maxHeaderBlockBytes: number;
  readonly maxSmallContinuations: number;
  maxFrameBytes = MIN_FRAME_BYTES;

  readonly #writer: FrameWriter;
  readonly #tuner: WindowTuner;
  #size: number;
  #window = INITIAL_WINDOW;
  #bytesUntilBulk = BULK_BYTES;

  constructor(writer: FrameWriter, account: MemoryAccount, settings: Http2Settings, maxHeaderBlockBytes: number) {
    this.account = account;
    this.initialStreamWindow = settings.streamWindowBytes;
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

  /** Gives the peer the whole window. */
  refill(): void {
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
    this.#writer.settings([[Setting.MAX_FRAME_SIZE, BULK_BYTES]]);
  }

  probeAnswered(now: number): void {
    if (!this.#tuner.answered(now) || this.#tuner.window <= this.#size) return;
    this.#size = this.#tuner.window;
    this.refill();
  }
}
