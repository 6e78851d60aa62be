import { type BufferPool, Code, type Status } from '@switchyard/core';

/** The memory that the calls of one connection hold in queues and in half-received messages. */
export class MemoryAccount {
  readonly pool: BufferPool;
  readonly limit: number;
  used = 0;
  /** The part of `used` that was set aside on the strength of a length prefix alone. */
  advanced = 0;

  constructor(pool: BufferPool, limit: number) {
    this.pool = pool;
    this.limit = limit;
  }

  get isOverdrawn(): boolean {
    return this.used > this.limit;
  }

  get overdraft(): Status {
    return {
      code: Code.RESOURCE_EXHAUSTED,
      message: `the connection holds over ${this.limit} bytes of unread and unsent messages; read sooner, make fewer calls at once or raise maxBufferedBytes`,
    };
  }
}
