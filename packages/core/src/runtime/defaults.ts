import { sharedAcrossCopies } from '../brand.js';
import { type BufferPool, createBufferPool } from '../buffers/pool.js';
import type { Limits } from '../contract/stream.js';
import type { Credentials } from '../credentials.js';

/** The pool of every channel and server that is not given one. */
export function defaultPool(): BufferPool {
  return sharedAcrossCopies('defaultPool.v1', createBufferPool);
}

/** Size limits as options: each is optional. */
export interface LimitOptions {
  /** The largest message to accept, after decompression. Default: 4 MiB. */
  readonly maxReceiveMessageBytes?: number | undefined;
  /** The largest message to send, before compression. Default: 2 GiB less one byte. */
  readonly maxSendMessageBytes?: number | undefined;
  /** The largest block of metadata to accept. Default: 8 KiB. */
  readonly maxMetadataBytes?: number | undefined;
}

export function withLimits(base: Limits, options: LimitOptions): Limits {
  return {
    maxReceiveMessageBytes: options.maxReceiveMessageBytes ?? base.maxReceiveMessageBytes,
    maxSendMessageBytes: options.maxSendMessageBytes ?? base.maxSendMessageBytes,
    maxMetadataBytes: options.maxMetadataBytes ?? base.maxMetadataBytes,
  };
}

export function isCredentials(value: unknown): value is Credentials {
  const kind = (value as Partial<Credentials> | undefined)?.kind;
  return kind === 'local' || kind === 'insecure' || kind === 'tls';
}
