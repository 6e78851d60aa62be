import { ChunkBuffer, Lease } from '@switchyard/core';
import { allocate, copyBytes, NO_BYTES } from '@switchyard/core/runtime';
import type { MemoryAccount } from './memory-account.js';

/** A pool would not keep larger buffers for long, so such a message is gathered in the memory that its reader keeps. */
const MAX_POOLED_BYTES = 16 * 1024 * 1024;
const MIN_ADVANCE_BYTES = 16 * 1024 * 1024;
const MAX_ADVANCE_BYTES = 256 * 1024 * 1024;

/**
 * A message that arrives in pieces. Its whole size is set aside at once while the connection has advanced
 * little; otherwise its memory doubles as bytes really arrive, so that announcing a message costs nothing.
 */
export class PartialMessage {
  readonly isCompressed: boolean;
  readonly #size: number;
  readonly #account: MemoryAccount;
  readonly #advance: number;
  #bytes = NO_BYTES;
  #lease: Lease | undefined;
  #length = 0;

  constructor(size: number, isCompressed: boolean, account: MemoryAccount, maxMessageBytes: number) {
    this.isCompressed = isCompressed;
    this.#size = size;
    this.#account = account;
    const maxAdvance = Math.min(Math.max(4 * maxMessageBytes, MIN_ADVANCE_BYTES), MAX_ADVANCE_BYTES);
    this.#advance = account.advanced + size <= maxAdvance && account.used + size <= account.limit ? size : 0;
    account.advanced += this.#advance;
  }

  get missing(): number {
    return this.#size - this.#length;
  }

  append(bytes: Uint8Array, start: number, end: number): void {
    const length = this.#length + end - start;
    if (length > this.#bytes.length) this.#grow(Math.min(this.#size, Math.max(this.#advance, 2 * length)));
    copyBytes(bytes, start, end, this.#bytes, this.#length);
    this.#length = length;
  }

  /** Hands over the memory. Nothing may be called afterwards. */
  take(): ChunkBuffer {
    this.#account.advanced -= this.#advance;
    this.#account.used -= this.#bytes.length;
    return new ChunkBuffer(this.#bytes, 0, this.#length, this.#lease);
  }

  #grow(capacity: number): void {
    const lease = capacity <= MAX_POOLED_BYTES ? new Lease(this.#account.pool, capacity) : undefined;
    const bytes = lease?.bytes ?? allocate(capacity);
    if (this.#length > 0) copyBytes(this.#bytes, 0, this.#length, bytes, 0);
    this.#account.used += bytes.length - this.#bytes.length;
    this.#lease?.release();
    this.#lease = lease;
    this.#bytes = bytes;
  }
}
