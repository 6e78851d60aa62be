import { type BufferPool, ChunkBuffer, type Codec, type MemoryOwner } from '@switchyard/core';
import { allocate } from '@switchyard/core/internal';
import type { RingPair } from '../rings/ring-pair.js';

/** Where a block lies in the peer's area, and how to give it back. */
export interface Block {
  readonly offset: number;
  readonly size: number;
  free(): void;
}

/**
 * A large message that still lies where the peer wrote it, and where the peer can go on writing.
 *
 * Decoders are not made for input that changes under them: V8 measures UTF-8 in one pass and converts it in
 * another. So the message moves to private memory first, unless it is borrowed from a peer of this very user.
 */
export class BlockBuffer extends ChunkBuffer {
  readonly #pool: BufferPool;
  readonly #mayLend: boolean;
  readonly #unread: Set<BlockBuffer>;

  /** The buffer is a member of `unread` until it has been moved, lent or released. */
  constructor(rings: RingPair, block: Block, pool: BufferPool, unread: Set<BlockBuffer>) {
    const start = rings.peerArea.start + block.offset;
    super(rings.mapping.bytes, start, start + block.size, hold(rings, block));
    this.#pool = pool;
    this.#mayLend = rings.isPeerSameUser;
    this.#unread = unread.add(this);
  }

  override readMessage<T>(codec: Codec<never, T>, borrow: boolean): T {
    if (borrow && !this.#mayLend) this.moveOut();
    if (!this.#unread.delete(this) || borrow) return super.readMessage(codec, borrow);
    // One copy serves two purposes: the peer cannot change it, and the application may keep it.
    const copy = allocate(this.remaining);
    this.readInto(copy, 0, copy.length);
    return codec.decode(copy);
  }

  override release(): void {
    this.#unread.delete(this);
    super.release();
  }

  moveOut(): void {
    if (this.#unread.delete(this)) this.moveTo(this.#pool);
  }
}

/** A block keeps the whole mapping alive, beyond the end of the connection if need be. */
function hold({ mapping }: RingPair, block: Block): MemoryOwner {
  let references = 1;
  mapping.retain();
  return {
    retain: () => void references++,
    release() {
      if (--references > 0) return;
      block.free();
      mapping.release();
    },
  };
}
