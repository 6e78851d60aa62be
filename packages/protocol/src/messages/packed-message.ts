import { type ChunkBuffer, Code, type Status } from '@switchyard/core';
import { type Holding, messageOf } from '@switchyard/core/internal';
import type { Algorithm } from './compression.js';
import { threadGate, turnGate } from './gates.js';

export interface Unpacker {
  /** Whether this much may be inflated now. If not, `inflate` must be called again when that may have changed. */
  mayInflate(bytes: number): boolean;
  onInflated(plain: Uint8Array, packedSize: number): void;
  onInflateFailed(status: Status): void;
  /** One of the two above has been called from outside `inflate`, or it is time to call that again. */
  onInflateProgress(): void;
}

/** Deflate cannot shrink anything by more than this. */
const MAX_RATIO = 1032;
/** A message is first tried on this thread, for as much as ordinary data would inflate to, within these bounds. */
const ORDINARY_RATIO = 16;
const MIN_QUICK_BYTES = 16 * 1024;
const MAX_QUICK_BYTES = 256 * 1024;
const MAX_QUICK_PACKED_BYTES = 64 * 1024;

/** The memory to reserve for a compressed message and what it may inflate to. */
export function roomToInflate(packedSize: number, maxBytes: number): number {
  return packedSize + Math.min(packedSize * MAX_RATIO, maxBytes);
}

/** A compressed message that has arrived whole. It is inflated when there is memory, and time in this turn, for it. */
export class PackedMessage {
  readonly #message: ChunkBuffer;
  readonly #size: number;
  readonly #algorithm: Algorithm;
  readonly #maxBytes: number;
  readonly #holding: Holding;
  readonly #unpacker: Unpacker;
  #isLarge: boolean;
  #state: 'ready' | 'at-gate' | 'off-thread' | 'abandoned' | 'done' = 'ready';

  constructor(message: ChunkBuffer, algorithm: Algorithm, maxBytes: number, holding: Holding, unpacker: Unpacker) {
    this.#message = message;
    this.#size = message.remaining;
    this.#algorithm = algorithm;
    this.#maxBytes = maxBytes;
    this.#holding = holding;
    this.#unpacker = unpacker;
    this.#isLarge = this.#size > MAX_QUICK_PACKED_BYTES;
    holding.addUnread(this.#size);
  }

  /** Goes as far as it can now. */
  inflate(): void {
    if (this.#state !== 'ready') return;
    const { compressor, offThread } = this.#algorithm;
    if (offThread !== undefined && this.#isLarge) {
      if (!this.#mayPass(threadGate, roomToInflate(this.#size, this.#maxBytes))) return;
      this.#state = 'off-thread';
      threadGate.run(
        () => offThread.decompress(this.#message.view(), this.#maxBytes),
        (plain) => this.#returnToThread(() => this.#finish(plain)),
        (error) => this.#returnToThread(() => this.#failWith(error)),
      );
      return;
    }
    const quickBytes = Math.min(Math.max(ORDINARY_RATIO * this.#size, MIN_QUICK_BYTES), MAX_QUICK_BYTES);
    const limit = offThread === undefined ? this.#maxBytes : Math.min(quickBytes, this.#maxBytes);
    if (!this.#mayPass(turnGate, Math.min(limit, roomToInflate(this.#size, this.#maxBytes)))) return;
    let plain: Uint8Array | undefined;
    try {
      plain = compressor.decompress(this.#message.view(), limit);
    } catch (error) {
      turnGate.spend(this.#size);
      this.#failWith(error);
      return;
    }
    turnGate.spend(Math.max(plain?.length ?? limit, this.#size));
    this.#isLarge = plain === undefined && limit < this.#maxBytes;
    if (this.#isLarge) this.inflate();
    else this.#finish(plain);
  }

  abandon(): void {
    // zlib is still reading the memory.
    if (this.#state === 'off-thread') this.#state = 'abandoned';
    else this.#release();
  }

  #mayPass(gate: typeof threadGate | typeof turnGate, bytes: number): boolean {
    if (!this.#unpacker.mayInflate(bytes)) return false;
    if (gate.isOpen) return true;
    this.#state = 'at-gate';
    gate.whenOpen(() => {
      if (this.#state !== 'at-gate') return;
      this.#state = 'ready';
      this.#unpacker.onInflateProgress();
    });
    return false;
  }

  #returnToThread(conclude: () => void): void {
    if (this.#state === 'abandoned') {
      this.#release();
    } else {
      conclude();
      this.#unpacker.onInflateProgress();
    }
  }

  #finish(plain: Uint8Array | undefined): void {
    this.#release();
    if (plain !== undefined) {
      this.#unpacker.onInflated(plain, this.#size);
      return;
    }
    const message = `the received message is over the limit of ${this.#maxBytes} bytes once decompressed; send less or raise maxReceiveMessageBytes`;
    this.#unpacker.onInflateFailed({ code: Code.RESOURCE_EXHAUSTED, message });
  }

  #failWith(error: unknown): void {
    this.#release();
    const message = `a message could not be decompressed with ${this.#algorithm.name}: ${messageOf(error)}`;
    this.#unpacker.onInflateFailed({ code: Code.INTERNAL, message });
  }

  #release(): void {
    if (this.#state === 'done') return;
    this.#state = 'done';
    this.#holding.addUnread(-this.#size);
    this.#message.release();
  }
}
