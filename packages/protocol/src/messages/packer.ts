import { Code, type Status } from '@switchyard/core';
import { defer, type Holding, messageOf, Queue } from '@switchyard/core/internal';
import type { Algorithm } from './compression.js';
import { threadGate, turnGate } from './gates.js';

export interface PackerOwner {
  bytesSent: number;
  /** @internal */
  readonly memoryHolding: Holding;
  /** Sends the next message. `chargedSize` is the size that `send` returned for it. */
  sendPacked(bytes: Uint8Array, isCompressed: boolean, chargedSize: number): void;
  /** All that had to wait has been sent. */
  onPackerDrained(): void;
  cancel(status: Status): void;
}

interface Waiting {
  readonly plain: Uint8Array;
  readonly algorithm: Algorithm | undefined;
}

/** From this size on, a trip to the thread pool costs little beside the work. */
const OFF_THREAD_BYTES = 64 * 1024;

/** Compresses one stream's messages, and keeps them in order while some are compressed off the thread. */
export class Packer {
  readonly #owner: PackerOwner;
  /** The first is the one being worked on. */
  readonly #waiting = new Queue<Waiting>();

  constructor(owner: PackerOwner) {
    this.#owner = owner;
  }

  get isBusy(): boolean {
    return this.#waiting.length > 0;
  }

  /** Returns the size on the wire, or the plain size of a message that has to wait. `bytesSent` is put right later. */
  send(plain: Uint8Array, algorithm: Algorithm | undefined): number {
    const isSmall = algorithm?.offThread === undefined || plain.length < OFF_THREAD_BYTES;
    if (algorithm !== undefined && isSmall && !this.isBusy && turnGate.isOpen) {
      const packed = compressNow(plain, algorithm);
      this.#owner.sendPacked(packed, true, packed.length);
      return packed.length;
    }
    if (!this.isBusy) defer(this.#advance);
    this.#waiting.push({ plain, algorithm });
    this.#owner.memoryHolding.addUnsent(plain.length);
    return plain.length;
  }

  /** Drops what has not been sent. Nothing may be sent afterwards. */
  clear(): void {
    for (const { plain } of this.#waiting.drain()) this.#owner.memoryHolding.addUnsent(-plain.length);
  }

  readonly #advance = (): void => {
    try {
      while (this.isBusy && this.#sendFirstIfAble());
    } catch (error) {
      this.#fail(error);
    }
  };

  /** If this returns false, `#advance` will be called again when there is a reason to. */
  #sendFirstIfAble(): boolean {
    const { plain, algorithm } = this.#waiting.peek() as Waiting;
    if (algorithm === undefined) return this.#sendFirst(plain);
    const offThread = plain.length < OFF_THREAD_BYTES ? undefined : algorithm.offThread;
    const gate = offThread === undefined ? turnGate : threadGate;
    if (!gate.isOpen) {
      gate.whenOpen(this.#advance);
    } else if (offThread === undefined) {
      return this.#sendFirst(compressNow(plain, algorithm));
    } else {
      const onDone = (packed: Uint8Array): unknown => this.isBusy && this.#sendFirst(packed) && this.#advance();
      threadGate.run(() => offThread.compress(plain), onDone, this.#fail);
    }
    return false;
  }

  /** Returns whether there is more. The message leaves the queue last, so that any written meanwhile join it. */
  #sendFirst(bytes: Uint8Array): boolean {
    const owner = this.#owner;
    const { plain, algorithm } = this.#waiting.peek() as Waiting;
    owner.bytesSent += bytes.length - plain.length;
    owner.sendPacked(bytes, algorithm !== undefined, plain.length);
    if (this.#waiting.shift() === undefined) return false;
    owner.memoryHolding.addUnsent(-plain.length);
    if (this.isBusy) return true;
    owner.onPackerDrained();
    return false;
  }

  readonly #fail = (cause: unknown): void => {
    const message = `a message could not be compressed: ${messageOf(cause)}`;
    if (this.isBusy) this.#owner.cancel({ code: Code.INTERNAL, message, cause });
  };
}

function compressNow(plain: Uint8Array, algorithm: Algorithm): Uint8Array {
  turnGate.spend(plain.length);
  const packed = algorithm.compressor.compress(plain);
  if (packed instanceof Uint8Array) return packed;
  throw new TypeError(`${algorithm.name}'s compress() must return a Uint8Array`);
}
