import { isEmpty, parseLazily } from '@switchyard/core/internal';
import * as z from 'zod/mini';
import english from 'zod/v4/locales/en.js';
import { MAX_AREA_BYTES, MAX_RING_BYTES, MAX_STREAMS, MIN_RING_BYTES, SIZE_UNIT } from './rings/layout.js';

/** For `shm:` addresses. */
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

function optionsSchema(): z.ZodMiniType<ShmOptions> {
  const uids = z.union([z.literal('any'), z.array(z.uint32())], 'expected an array of numeric user ids, or "any"');
  return z.partial(
    z.strictObject({
      ringBytes: z.int().check(z.gte(MIN_RING_BYTES), z.lte(MAX_RING_BYTES), z.multipleOf(SIZE_UNIT)),
      areaBytes: z.int().check(z.gte(0), z.lte(MAX_AREA_BYTES), z.multipleOf(SIZE_UNIT)),
      pollMicros: z.number().check(z.gte(0), z.lte(100_000)),
      allowedClientUids: uids,
      allowedServerUids: uids,
      maxConnections: z.int().check(z.positive()),
      maxConcurrentStreams: z.int().check(z.positive(), z.lte(MAX_STREAMS)),
      handshakeTimeoutMs: z.int32().check(z.positive()),
      maxMappedBytes: z.int().check(z.positive()),
    }),
  );
}

export function readOptions(options: ShmOptions): Settings {
  const given = isEmpty(options) ? options : parseLazily(english, optionsSchema, options, 'shmTransport() options');
  return {
    ringBytes: given.ringBytes ?? 128 * KIB,
    areaBytes: given.areaBytes ?? 8 * MIB,
    pollMicros: given.pollMicros ?? 100,
    allowedClientUids: given.allowedClientUids ?? [],
    allowedServerUids: given.allowedServerUids ?? [],
    maxConnections: given.maxConnections ?? 4096,
    maxConcurrentStreams: given.maxConcurrentStreams ?? 1024,
    handshakeTimeoutMs: given.handshakeTimeoutMs ?? 10_000,
    maxMappedBytes: given.maxMappedBytes ?? 4096 * MIB,
  };
}
