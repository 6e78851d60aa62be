import type { Codec } from '../values/codec.js';

/**
 * Received bytes, read from front to back. A buffer has one owner, who must release it exactly once.
 * Reading past the end throws a RangeError and consumes nothing; any use after release throws.
 */
export interface ReadableBuffer {
  /** The bytes not yet read. */
  readonly remaining: number;
  readByte(): number;
  /** Reads an unsigned big-endian integer. */
  readUint32(): number;
  readInto(target: Uint8Array, offset: number, length: number): void;
  /** Reads `length` bytes without copying them. The slice is released separately, and may outlive this buffer. */
  readSlice(length: number): ReadableBuffer;
  /**
   * Decodes all that remains. The message is the caller's for ever, at the cost of one copy at most.
   * With `borrow`, a large message may instead hold views that are valid until `release`.
   */
  readMessage<T>(codec: Codec<never, T>, borrow: boolean): T;
  skip(length: number): void;
  /** Remembers the position, in place of any earlier mark. */
  mark(): void;
  /** Returns to the mark, and clears it. */
  reset(): void;
  /** The next contiguous bytes, unconsumed; empty only at the end. Use the view at once, and do not keep it. */
  view(): Uint8Array;
  release(): void;
}

/** Smaller messages are copied even for a borrower: that is cheaper than pinning the memory around them. */
export const MIN_BORROW_BYTES = 16 * 1024;

/** Throws unless `length` bytes can be read. A released buffer has `remaining` below zero. */
export function checkReadable(remaining: number, length: number): void {
  if (length <= remaining && length >>> 0 === length) return;
  if (remaining < 0) throw new Error('This buffer has been released and can no longer be used');
  throw new RangeError(`Cannot read ${length} bytes from a buffer that has ${remaining} left`);
}

export function checkRoom(target: Uint8Array, offset: number, length: number): void {
  if (offset >>> 0 === offset && offset + length <= target.length) return;
  throw new RangeError(`Cannot put ${length} bytes at offset ${offset} of a destination that holds ${target.length}`);
}

export function noMark(): Error {
  return new Error('This buffer has no mark to return to: call mark() first');
}

/** Wraps a buffer so that `release` is called in place of its own, which the callback must call in due course. */
export function interceptRelease(buffer: ReadableBuffer, release: (buffer: ReadableBuffer) => void): ReadableBuffer {
  let isReleased = false;
  const held = (): ReadableBuffer => {
    checkReadable(isReleased ? -1 : 0, 0);
    return buffer;
  };
  return {
    get remaining() {
      return held().remaining;
    },
    readByte: () => held().readByte(),
    readUint32: () => held().readUint32(),
    readInto: (target, offset, length) => held().readInto(target, offset, length),
    readSlice: (length) => held().readSlice(length),
    readMessage: (codec, borrow) => held().readMessage(codec, borrow),
    skip: (length) => held().skip(length),
    mark: () => held().mark(),
    reset: () => held().reset(),
    view: () => held().view(),
    release() {
      held();
      isReleased = true;
      release(buffer);
    },
  };
}
