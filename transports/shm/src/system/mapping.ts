/// <reference lib="es2024.arraybuffer" />
import { constants } from 'node:os';
import type { MappingBudget } from './budget.js';
import { type Libc, systemError } from './libc.js';

const PROT_NONE = 0;
const PROT_READ_WRITE = 3;
const MAP_SHARED = 1;
const MAP_PRIVATE = 2;
const MAP_FIXED = 0x10;
const MAP_ANONYMOUS = 0x20;
const MAP_FAILED = 2n ** 64n - 1n;
const MADV_DONTNEED = 4;
const MADV_REMOVE = 9;
const MADV_DONTFORK = 10;
const MADV_POPULATE_WRITE = 23;

/** `'unsupported'`: the kernel is older than 5.14, and can supply the pages only when they are touched. */
export type Population = 'done' | 'failed' | 'unsupported';

/** A mapping is a fixed part, which has its pages from the start, and then two areas. */
export interface Shape {
  readonly fixedBytes: number;
  readonly areaBytes: number;
}

/** Shared memory in this process. It starts with one reference, and is unmapped when the last is released. */
export class Mapping {
  readonly bytes: Buffer;
  readonly words: Int32Array;
  /** Set if the peer went without closing. If it was a thread, its mapping may remain and hold the pages for ever. */
  isAbandoned = false;

  readonly #libc: Libc;
  readonly #budget: MappingBudget;
  readonly #shape: Shape;
  readonly #reservation: ArrayBuffer | undefined;
  readonly #address: bigint;
  #charged = 0;
  #references = 1;

  constructor(libc: Libc, fd: number, shape: Shape, budget: MappingBudget) {
    budget.checkRings(shape.fixedBytes);
    const size = sizeOf(shape);
    this.#libc = libc;
    this.#budget = budget;
    this.#shape = shape;
    this.#reservation = reserveInWorker(size);
    this.#address =
      this.#reservation === undefined
        ? libc.mmap(null, size, PROT_READ_WRITE, MAP_SHARED, fd, 0)
        : libc.mmap(libc.addressOf(this.#reservation), size, PROT_READ_WRITE, MAP_SHARED | MAP_FIXED, fd, 0);
    if (this.#address === MAP_FAILED) throw systemError(libc, 'mmap');
    libc.madvise(this.#address, size, MADV_DONTFORK);
    let memory: ArrayBuffer;
    try {
      memory = libc.view(this.#address, size);
    } catch (error) {
      // Some runtimes forbid views of foreign memory, and a channel would map more with each redial.
      this.#unmap();
      throw error;
    }
    if (this.#reservation !== undefined) reservations.add(this.#reservation);
    this.bytes = Buffer.from(memory);
    this.words = new Int32Array(memory);
    this.#charge(shape.fixedBytes);
    budget.exposed += shape.areaBytes;
  }

  /** Takes the pages of a range now, when a lack of memory is an answer and not a SIGBUS. */
  populate(start: number, end: number): Population {
    const from = start - (start % this.#libc.pageBytes);
    if (this.#libc.madvise(this.#address + BigInt(from), end - from, MADV_POPULATE_WRITE) === 0) return 'done';
    return this.#libc.errno() === constants.errno.EINVAL ? 'unsupported' : 'failed';
  }

  /** Populates a range that is this side's to write, if the budget can spare it. */
  claim(start: number, end: number): Population {
    const outcome = this.#budget.canSpare(end - start) ? this.populate(start, end) : 'failed';
    if (outcome === 'done') this.#charge(end - start);
    return outcome;
  }

  /** Frees the pages of a claimed range, in both processes. */
  giveBack(start: number, end: number): void {
    this.#adviseWholePages(start, end, MADV_REMOVE);
    this.#charge(start - end);
  }

  /** Takes a range out of this process's resident memory. Its contents stay, for the peer may be writing there. */
  forget(start: number, end: number): void {
    this.#adviseWholePages(start, end, MADV_DONTNEED);
  }

  retain(): void {
    this.#references++;
  }

  release(): void {
    if (--this.#references > 0) return;
    detach(this.bytes);
    if (this.isAbandoned) this.#libc.madvise(this.#address, sizeOf(this.#shape), MADV_REMOVE);
    this.#unmap();
    this.#charge(-this.#charged);
    this.#budget.exposed -= this.#shape.areaBytes;
  }

  #charge(size: number): void {
    this.#charged += size;
    this.#budget.used += size;
  }

  #adviseWholePages(start: number, end: number, advice: number): void {
    const { pageBytes } = this.#libc;
    const from = Math.ceil(start / pageBytes) * pageBytes;
    const to = end - (end % pageBytes);
    if (from < to) this.#libc.madvise(this.#address + BigInt(from), to - from, advice);
  }

  #unmap(): void {
    const size = sizeOf(this.#shape);
    if (this.#reservation === undefined) {
      this.#libc.munmap(this.#address, size);
    } else {
      // V8 will unmap these addresses, so nothing else may come to lie there meanwhile.
      this.#libc.mmap(this.#address, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
      reservations.delete(this.#reservation);
    }
  }
}

export function sizeOf({ fixedBytes, areaBytes }: Shape): number {
  return fixedBytes + 2 * areaBytes;
}

/** The mappings that are in use, kept from the garbage collector: a borrowed view may outlive its `Mapping`. */
const reservations = new Set<ArrayBuffer>();

/**
 * A worker that is terminated runs no more code, and so cannot unmap. But V8 reserves whole pages for a resizable
 * buffer, and unmaps them when the thread ends, whatever has been mapped over them.
 */
function reserveInWorker(size: number): ArrayBuffer | undefined {
  if (process.versions.bun !== undefined) return undefined;
  if (process.getBuiltinModule('node:worker_threads').isMainThread) return undefined;
  const reservation = new ArrayBuffer(1, { maxByteLength: size });
  return reservation.resizable ? reservation : undefined;
}

/**
 * Empties every view of the memory, so that one kept too long cannot crash the process. Node will not transfer
 * foreign memory and Node 20 lacks `ArrayBuffer.prototype.transfer`, but a byte stream detaches what it is given.
 */
function detach(bytes: Buffer): void {
  new ReadableStream({ type: 'bytes', start: (controller) => controller.enqueue(bytes) });
}
