import { constants } from 'node:os';
import { type Libc, systemError } from './libc.js';

const PROT_READ_WRITE = 3;
const MAP_SHARED = 1;
const MAP_FAILED = 2n ** 64n - 1n;
const MADV_REMOVE = 9;
const MADV_DONTFORK = 10;
const MADV_POPULATE_WRITE = 23;
/** A multiple of every page size. */
const PAGE_ALIGNMENT = 64 * 1024;

/** Counts what one provider has mapped. */
export class MappingBudget {
  readonly limit: number;
  used = 0;

  constructor(limit: number) {
    this.limit = limit;
  }

  check(size: number): void {
    if (this.used + size <= this.limit) return;
    throw new Error(
      `mapping ${size} more bytes would pass the limit of ${this.limit}; close connections or raise maxMappedBytes`,
    );
  }
}

/** `'unsupported'`: the kernel is older than 5.14, and can supply the pages only when they are touched. */
export type Population = 'done' | 'failed' | 'unsupported';

/** Shared memory in this process. It starts with one reference, and is unmapped when the last is released. */
export class Mapping {
  readonly bytes: Buffer;
  readonly words: Int32Array;
  /** Set if the peer went without closing. If it was a thread, its mapping remains and would hold the pages for ever. */
  isAbandoned = false;

  readonly #libc: Libc;
  readonly #budget: MappingBudget;
  readonly #address: bigint;
  #references = 1;

  constructor(libc: Libc, fd: number, size: number, budget: MappingBudget) {
    budget.check(size);
    const address = libc.mmap(null, size, PROT_READ_WRITE, MAP_SHARED, fd, 0);
    if (address === MAP_FAILED) throw systemError(libc, 'mmap');
    libc.madvise(address, size, MADV_DONTFORK);
    let memory: ArrayBuffer;
    try {
      memory = libc.view(address, size);
    } catch (error) {
      // Some runtimes forbid views of foreign memory, and a channel would map more with each redial.
      libc.munmap(address, size);
      throw error;
    }
    budget.used += size;
    this.bytes = Buffer.from(memory);
    this.words = new Int32Array(memory);
    this.#libc = libc;
    this.#budget = budget;
    this.#address = address;
  }

  /** Takes the pages of a range now, when a lack of memory is an answer and not a SIGBUS. */
  populate(start: number, end: number): Population {
    const from = start - (start % PAGE_ALIGNMENT);
    if (this.#libc.madvise(this.#address + BigInt(from), end - from, MADV_POPULATE_WRITE) === 0) return 'done';
    return this.#libc.errno() === constants.errno.EINVAL ? 'unsupported' : 'failed';
  }

  retain(): void {
    this.#references++;
  }

  release(): void {
    if (--this.#references > 0) return;
    const size = this.bytes.length;
    detach(this.bytes);
    if (this.isAbandoned) this.#libc.madvise(this.#address, size, MADV_REMOVE);
    this.#libc.munmap(this.#address, size);
    this.#budget.used -= size;
  }
}

/**
 * Empties every view of the memory, so that one kept too long cannot crash the process. Node will not transfer
 * foreign memory and Node 20 lacks `ArrayBuffer.prototype.transfer`, but a byte stream detaches what it is given.
 */
function detach(bytes: Buffer): void {
  new ReadableStream({ type: 'bytes', start: (controller) => controller.enqueue(bytes) });
}
