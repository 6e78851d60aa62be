import { parseOptions } from '@switchyard/core/internal';
import * as z from 'zod';
import { MAX_AREA_BYTES, MAX_RING_BYTES, MAX_STREAMS, MIN_RING_BYTES, SIZE_UNIT } from './link/layout.js';

export interface ShmOptions {
  /**
   * The size of each of a connection's two rings, which carry frames and small messages. The server's value
   * is used. A multiple of 4096, up to 64 MiB. Default: 128 KiB.
   */
  readonly ringBytes?: number | undefined;
  /**
   * The size of each of a connection's two areas for messages of 16 KiB or more. Their pages are taken only as
   * they are needed. The server's value is used. A multiple of 4096, from 0 to 512 MiB. Default: 8 MiB.
   */
  readonly areaBytes?: number | undefined;
  /** How long to poll after activity, before sleeping. From 0, which turns polling off, to 100,000. Default: 100. */
  readonly pollMicros?: number | undefined;
  /** The users, besides this process's own, whose clients a server accepts. Default: none. */
  readonly allowedClientUids?: readonly number[] | 'any' | undefined;
  /** The users, besides this process's own, whose servers a client trusts. Default: none. */
  readonly allowedServerUids?: readonly number[] | 'any' | undefined;
  /** The most connections on one listener, counting unfinished handshakes. Default: 4096. */
  readonly maxConnections?: number | undefined;
  /** The most calls open on one connection; a client queues the rest. The server's value is used. Default: 1024. */
  readonly maxConcurrentStreams?: number | undefined;
  /** How long a server waits for a new client's greeting. Default: 10,000. */
  readonly handshakeTimeoutMs?: number | undefined;
  /**
   * The most memory that this provider's connections may map together. Once half is in use, a server gives
   * new connections rings alone. Default: 4 GiB.
   */
  readonly maxMappedBytes?: number | undefined;
}

export type Settings = { readonly [Name in keyof ShmOptions]-?: Exclude<ShmOptions[Name], undefined> };

const KIB = 1024;
const MIB = 1024 * KIB;

export function readOptions(options: ShmOptions): Settings {
  const uids = z.union([z.literal('any'), z.array(z.uint32())], 'expected an array of numeric user ids, or "any"');
  const schema = z.strictObject({
    ringBytes: z
      .int()
      .min(MIN_RING_BYTES)
      .max(MAX_RING_BYTES)
      .multipleOf(SIZE_UNIT)
      .default(128 * KIB),
    areaBytes: z
      .int()
      .min(0)
      .max(MAX_AREA_BYTES)
      .multipleOf(SIZE_UNIT)
      .default(8 * MIB),
    pollMicros: z.number().min(0).max(100_000).default(100),
    allowedClientUids: uids.default([]),
    allowedServerUids: uids.default([]),
    maxConnections: z.int().positive().default(4096),
    maxConcurrentStreams: z.int().positive().max(MAX_STREAMS).default(1024),
    handshakeTimeoutMs: z.int32().positive().default(10_000),
    maxMappedBytes: z
      .int()
      .positive()
      .default(4096 * MIB),
  });
  return parseOptions(schema, options, 'shmTransport() options');
}
