import { allocateAlone, type Bytes, inviteCollection } from '../platform/bytes.js';
import { sharedAcrossCopies } from '../platform/copies.js';
import { afterUnseenDelay } from '../platform/scheduling.js';
import { type Tracked, track } from './leaks.js';

/** A source of reusable memory. Fresh large buffers cost far more in page faults than filling them does. */
export interface BufferPool {
  /** A buffer of at least `size` bytes, with stale contents. */
  acquire(size: number): Bytes;
  /** Takes back a buffer from `acquire` that nobody uses any more. */
  recycle(bytes: Bytes): void;
}

/** For `createBufferPool`. */
export interface BufferPoolOptions {
  /** The most idle memory to keep. Default: 160 MiB. */
  readonly maxBytes?: number | undefined;
}

/** Enough to send a message of 64 MiB while one is received. A pool holds only what has been in use at once. */
const DEFAULT_MAX_BYTES = 160 * 1024 * 1024;
const SMALLEST_CLASS_BITS = 8;
/** Small buffers cost more in objects than in bytes, so their number is limited too. */
const MAX_IDLE_PER_CLASS = 32_768;
/** From this size on, classes grow by quarters, so that 1 MiB and a header do not take 2 MiB. */
const FINE_CLASS_BITS = 16;
/** A buffer is let go of when it has been idle for between one and two of these. */
const AGEING_PERIOD_MS = 2000;
const WORTH_COLLECTING_BYTES = 16 * 1024 * 1024;

/** Idle buffers by their capacity. */
type Shelves = Map<number, Bytes[]>;

/**
 * A pool that keeps idle buffers in size classes. It leaves to the garbage collector what it has no room for, and
 * what has gone unused for a few seconds.
 */
export function createBufferPool(options: BufferPoolOptions = {}): BufferPool {
  const maxBytes = readMaxBytes(options);
  /** What came back in this period, and what has been idle since the one before. */
  let recent: Shelves = new Map();
  let stale: Shelves = new Map();
  let idleBytes = 0;
  let isAgeing = false;

  const age = (): void => {
    const droppedBytes = [...stale].reduce((total, [capacity, shelf]) => total + capacity * shelf.length, 0);
    idleBytes -= droppedBytes;
    stale = recent;
    recent = new Map();
    isAgeing = false;
    if (idleBytes > 0) ageLater();
    if (droppedBytes >= WORTH_COLLECTING_BYTES) inviteCollection();
  };
  const ageLater = (): void => {
    isAgeing = true;
    afterUnseenDelay(AGEING_PERIOD_MS, age);
  };

  return {
    acquire(size) {
      const capacity = capacityFor(size);
      const bytes = recent.get(capacity)?.pop() ?? stale.get(capacity)?.pop();
      if (bytes === undefined) return allocateAlone(capacity);
      idleBytes -= capacity;
      return bytes;
    },
    recycle(bytes) {
      if (bytes.length > maxBytes) return;
      if (idleBytes + bytes.length > maxBytes) {
        // Start afresh, or sizes that are no longer used would hold the whole budget.
        recent.clear();
        stale.clear();
        idleBytes = 0;
      }
      const shelf = recent.get(bytes.length);
      if (shelf === undefined) recent.set(bytes.length, [bytes]);
      else if (shelf.length < MAX_IDLE_PER_CLASS) shelf.push(bytes);
      else return;
      idleBytes += bytes.length;
      if (!isAgeing) ageLater();
    },
  };
}

/** The pool of every channel and server that is not given one. */
export function defaultPool(): BufferPool {
  return sharedAcrossCopies('defaultPool.v1', createBufferPool);
}

function readMaxBytes({ maxBytes = DEFAULT_MAX_BYTES, ...others }: BufferPoolOptions): number {
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) throw new TypeError(`Invalid buffer pool options: "${unknown}" is unknown; use maxBytes`);
  if (typeof maxBytes === 'number' && maxBytes >= 0) return maxBytes;
  throw new TypeError('Invalid buffer pool options: maxBytes must be a number, 0 or more');
}

function capacityFor(size: number): number {
  const bits = Math.max(SMALLEST_CLASS_BITS, 32 - Math.clz32(Math.max(size, 1) - 1));
  if (bits <= FINE_CLASS_BITS) return 1 << bits;
  const step = 1 << (bits - 3);
  return Math.ceil(size / step) * step;
}

/** Counts the users of some memory that will be reused. */
export interface MemoryOwner {
  retain(): void;
  release(): void;
}

/** A buffer on loan from a pool. It starts with one reference, and goes back when the last is released. */
export class Lease implements MemoryOwner {
  readonly bytes: Bytes;
  readonly #pool: BufferPool;
  readonly #tracked: Tracked | undefined = track('pooled memory');
  #references = 1;

  constructor(pool: BufferPool, size: number) {
    this.#pool = pool;
    this.bytes = pool.acquire(size);
  }

  retain(): void {
    this.#checkHeld();
    this.#references++;
    this.#tracked?.touch();
  }

  release(): void {
    this.#checkHeld();
    if (--this.#references > 0) return;
    this.#tracked?.forget();
    this.#pool.recycle(this.bytes);
  }

  #checkHeld(): void {
    if (this.#references === 0) throw new Error('This lease has already gone back to its pool');
  }
}
