import {
  type BufferPool,
  bytesCodec,
  Code,
  type Codec,
  encodeMessage,
  Lease,
  type Limits,
  type MessageSink,
  type Status,
} from '@switchyard/core';
import { type Bytes, copyBytes, copyOf, NO_BYTES, toStatus } from '@switchyard/core/internal';

/** A message as it was when the application handed it over. */
export interface Snapshot {
  readonly message: unknown;
  readonly codec: Codec;
  readonly size: number;
  readonly compress: boolean;
  release(): void;
}

function keepNothing(): void {}

/** `message` must be a copy, or one that the application will not touch again. */
export function objectSnapshot(message: unknown, codec: Codec, size: number, compress: boolean): Snapshot {
  return { message, codec, size, compress, release: keepNothing };
}

/** A snapshot in pooled memory. It is its own message, which `encodedCodec` copies out. */
export class EncodedSnapshot implements Snapshot, MessageSink {
  readonly message: EncodedSnapshot = this;
  readonly codec: Codec = encodedCodec;
  readonly size: number;
  readonly compress: boolean;
  readonly offset = 0;
  bytes = NO_BYTES;

  readonly #pool: BufferPool;
  #lease: Lease | undefined;

  constructor(message: unknown, codec: Codec, compress: boolean, pool: BufferPool, limits: Limits) {
    this.compress = compress;
    this.#pool = pool;
    try {
      this.size = encodeMessage(codec, message, this, limits);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  reserve(size: number): void {
    this.#lease = new Lease(this.#pool, size);
    this.bytes = this.#lease.bytes;
  }

  release(): void {
    this.#lease?.release();
  }
}

const encodedCodec: Codec<EncodedSnapshot, Bytes> = {
  encode: ({ bytes, size }) => copyOf(bytes, 0, size),
  decode: bytesCodec.decode,
  encodeInto({ bytes, size }, sink) {
    sink.reserve(size);
    copyBytes(bytes, 0, size, sink.bytes, sink.offset);
    return size;
  },
};

export function encodingFailure(error: unknown): Status {
  return toStatus(error, Code.INTERNAL, 'the request could not be encoded');
}
