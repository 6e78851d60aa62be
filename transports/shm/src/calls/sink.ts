import { type BufferPool, checkSendSize, Lease, type Limits, type MessageSink } from '@switchyard/core';
import { MIN_BORROW_BYTES, NO_BYTES } from '@switchyard/core/internal';
import type { BlockAllocator } from '../rings/blocks.js';
import { NO_ROOM } from '../rings/ring.js';
import type { RingPair } from '../rings/ring-pair.js';

/** Finds the best place for one payload: the ring, a block for a large message, or failing those, pooled memory. */
export class Sink implements MessageSink {
  bytes = NO_BYTES;
  offset = 0;
  size = 0;
  isInRing = false;
  block = NO_ROOM;
  lease: Lease | undefined;

  readonly #rings: RingPair;
  readonly #blocks: BlockAllocator;
  readonly #pool: BufferPool;
  #mayUseRing = false;
  #messageLimits: Limits | undefined;

  constructor(rings: RingPair, blocks: BlockAllocator, pool: BufferPool) {
    this.#rings = rings;
    this.#blocks = blocks;
    this.#pool = pool;
  }

  /** Starts on a payload, which is a message if there are limits for it. */
  reset(mayUseRing: boolean, messageLimits: Limits | undefined): void {
    this.isInRing = false;
    this.block = NO_ROOM;
    this.lease = undefined;
    this.#mayUseRing = mayUseRing;
    this.#messageLimits = messageLimits;
  }

  reserve(size: number): void {
    const limits = this.#messageLimits;
    if (limits !== undefined) checkSendSize(size, limits);
    this.size = size;
    const isLarge = limits !== undefined && size >= MIN_BORROW_BYTES;
    if (isLarge ? this.#reserveBlock(size) : this.#reserveRing(size)) {
      this.bytes = this.#rings.mapping.bytes;
    } else {
      this.lease = size === 0 ? undefined : new Lease(this.#pool, size);
      this.bytes = this.lease?.bytes ?? NO_BYTES;
      this.offset = 0;
    }
  }

  #reserveRing(size: number): boolean {
    const { writer } = this.#rings;
    if (!this.#mayUseRing || size > writer.maxPayloadBytes) return false;
    this.offset = writer.reserve(size);
    this.isInRing = this.offset !== NO_ROOM;
    return this.isInRing;
  }

  #reserveBlock(size: number): boolean {
    this.block = this.#blocks.allocate(size);
    this.offset = this.#rings.ownArea.start + this.block;
    return this.block !== NO_ROOM;
  }
}
