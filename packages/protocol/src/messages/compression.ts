import { Code, StatusError } from '@switchyard/core';
import type { Field } from '../headers/field.js';
import { quote } from '../headers/header-section.js';

/** A message compression algorithm. Each message is compressed by itself. Added ones run on the calling thread. */
export interface Compressor {
  /** The name in `grpc-encoding`, such as `zstd`. */
  readonly name: string;
  /** `bytes` is only valid during the call. */
  compress(bytes: Uint8Array): Uint8Array;
  /**
   * Throws if `bytes` is corrupt. Must stop, and return `undefined`, as soon as the result would be longer
   * than `maxBytes`. The result must not be a view of `bytes`.
   */
  decompress(bytes: Uint8Array, maxBytes: number): Uint8Array | undefined;
}

/** A compressor as the streams use it. */
export interface Algorithm {
  readonly name: string;
  readonly compressor: Compressor;
  /** The same work on another thread, for large messages. */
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

  constructor(algorithms: readonly Algorithm[]) {
    this.#byName = new Map(algorithms.map((algorithm) => [algorithm.name, algorithm]));
    this.names = ['identity', ...this.#byName.keys()].join(',');
  }

  get(name: string): Algorithm | undefined {
    return this.#byName.get(name);
  }

  /** What a client compresses with. Throws if it has chosen an algorithm that is not here. */
  forRequest(name: string | undefined): Algorithm | undefined {
    if (name === undefined || name === 'identity') return undefined;
    const algorithm = this.#byName.get(name);
    if (algorithm === undefined) throw new StatusError(Code.INTERNAL, this.describeUnknown(name));
    return algorithm;
  }

  /** What a server compresses with: its choice, if both sides know it. */
  forResponse(name: string | undefined, knownToClient: readonly string[] | undefined): Algorithm | undefined {
    return name !== undefined && knownToClient?.includes(name) ? this.#byName.get(name) : undefined;
  }

  /** The text of the status for an algorithm that is not here. */
  describeUnknown(name: string): string {
    return `the compression ${quote(name)} is not supported; use one of ${this.names}, or add it to the compressors option`;
  }
}

const NONE_ACCEPTED: readonly string[] = Object.freeze([]);

export function parseAcceptEncoding(field: Field | undefined): readonly string[] {
  if (field === undefined) return NONE_ACCEPTED;
  field.parsed ??= Object.freeze(field.value.split(/[\s,]+/).filter((name) => name !== '' && name !== 'identity'));
  return field.parsed as readonly string[];
}
