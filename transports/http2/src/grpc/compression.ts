import type { Field } from './field.js';

/** A message compression algorithm. Each message is compressed by itself, on the calling thread. */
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

/** The algorithms that one side knows. */
export class Compressors {
  /** The value of `grpc-accept-encoding`. */
  readonly names: string;
  readonly #byName: ReadonlyMap<string, Compressor>;

  constructor(added: readonly Compressor[] = []) {
    const all = [
      zlibCompressor('gzip', 'gzipSync', 'gunzipSync'),
      zlibCompressor('deflate', 'deflateSync', 'inflateSync'),
    ];
    this.#byName = new Map([...all, ...added].map((compressor) => [compressor.name, compressor]));
    this.names = ['identity', ...this.#byName.keys()].join(',');
  }

  get(name: string): Compressor | undefined {
    return this.#byName.get(name);
  }

  /** What a server compresses with: its choice, if both sides know it. */
  forResponse(name: string | undefined, accepted: readonly string[]): Compressor | undefined {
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

function zlibCompressor(
  name: string,
  pack: 'gzipSync' | 'deflateSync',
  unpack: 'gunzipSync' | 'inflateSync',
): Compressor {
  return {
    name,
    compress: (bytes) => process.getBuiltinModule('node:zlib')[pack](bytes),
    decompress(bytes, maxBytes) {
      try {
        const maxOutputLength = Math.min(Math.max(maxBytes, 1), 2 ** 31 - 1);
        return process.getBuiltinModule('node:zlib')[unpack](bytes, { maxOutputLength });
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') return undefined;
        throw error;
      }
    },
  };
}
