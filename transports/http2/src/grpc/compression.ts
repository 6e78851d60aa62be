import { nextTick } from '@switchyard/core/internal';
import type { Field } from './field.js';

/** A message compression algorithm. Each message is compressed by itself. Added ones run on the calling thread. */
export interface Compressor {
  /** The name in `grpc-encoding`, such as `zstd`. */
  readonly name: string;
  /** `bytes` is only valid during the call. */
  compress(bytes: Uint8Array): Uint8Array;
  /**
   * Throws if `bytes` is corrupt. Must give up, and return `undefined`, as soon as the result would be longer
   * than `maxBytes`. The result must not be a view of `bytes`.
   */
  decompress(bytes: Uint8Array, maxBytes: number): Uint8Array | undefined;
}

export interface Algorithm {
  readonly name: string;
  readonly compressor: Compressor;
  /** The same work on Node's thread pool, which the built-in algorithms offer for large messages. */
  readonly offThread?: OffThreadCompressor | undefined;
}

interface OffThreadCompressor {
  compress(bytes: Uint8Array): Promise<Uint8Array>;
  decompress(bytes: Uint8Array, maxBytes: number): Promise<Uint8Array | undefined>;
}

/** The algorithms that one side knows. */
export class Compressors {
  /** The value of `grpc-accept-encoding`. */
  readonly names: string;
  readonly #byName: ReadonlyMap<string, Algorithm>;

  constructor(added: readonly Compressor[] = []) {
    const all = [
      zlibAlgorithm('gzip', 'gzip', 'gunzip'),
      zlibAlgorithm('deflate', 'deflate', 'inflate'),
      ...added.map((compressor) => ({ name: compressor.name, compressor })),
    ];
    this.#byName = new Map(all.map((algorithm) => [algorithm.name, algorithm]));
    this.names = ['identity', ...this.#byName.keys()].join(',');
  }

  get(name: string): Algorithm | undefined {
    return this.#byName.get(name);
  }

  /** What a server compresses with: its choice, if both sides know it. */
  forResponse(name: string | undefined, accepted: readonly string[]): Algorithm | undefined {
    return name !== undefined && accepted.includes(name) ? this.#byName.get(name) : undefined;
  }

  /** The text of the status for an algorithm that is not here. */
  describeUnknown(quotedName: string): string {
    return `the compression ${quotedName} is not supported; use one of ${this.names}, or add it to the compressors option`;
  }
}

const NONE_ACCEPTED: readonly string[] = Object.freeze([]);

export function parseAcceptEncoding(field: Field | undefined): readonly string[] {
  if (field === undefined) return NONE_ACCEPTED;
  field.parsed ??= Object.freeze(field.value.split(/[\s,]+/).filter((name) => name !== '' && name !== 'identity'));
  return field.parsed as readonly string[];
}

/** Each piece of output costs a trip to the thread pool. */
const OFF_THREAD_CHUNK_BYTES = 256 * 1024;

function zlibAlgorithm(name: string, pack: 'gzip' | 'deflate', unpack: 'gunzip' | 'inflate'): Algorithm {
  const zlib = () => process.getBuiltinModule('node:zlib');
  const limitedTo = (maxBytes: number) => ({ maxOutputLength: Math.min(Math.max(maxBytes, 1), 2 ** 31 - 1) });
  const inPool = (operation: typeof pack | typeof unpack, bytes: Uint8Array, options?: object): Promise<Buffer> =>
    new Promise((resolve, reject) => {
      zlib()[operation](bytes, { ...options, chunkSize: OFF_THREAD_CHUNK_BYTES }, (error, result) =>
        error === null ? resolve(result) : reject(error),
      );
    });
  const decompress = (bytes: Uint8Array, maxBytes: number): Uint8Array | undefined => {
    try {
      return zlib()[`${unpack}Sync`](bytes, limitedTo(maxBytes));
    } catch (error) {
      return nothingIfTooLarge(error);
    }
  };
  const offThread: OffThreadCompressor = {
    compress: (bytes) => inPool(pack, bytes),
    decompress: (bytes, maxBytes) => inPool(unpack, bytes, limitedTo(maxBytes)).catch(nothingIfTooLarge),
  };
  return {
    name,
    compressor: { name, compress: (bytes) => zlib()[`${pack}Sync`](bytes), decompress },
    get offThread() {
      // zlib's streams would wait for a test's fake `process.nextTick`.
      return process.nextTick === nextTick ? offThread : undefined;
    },
  };
}

function nothingIfTooLarge(error: unknown): undefined {
  if ((error as NodeJS.ErrnoException).code !== 'ERR_BUFFER_TOO_LARGE') throw error;
}
