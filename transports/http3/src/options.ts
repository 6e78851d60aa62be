import type { Compressor, Compressors } from '@switchyard/protocol';
import { compressorsWith } from '@switchyard/protocol/node';
import * as z from 'zod/mini';
import english from 'zod/v4/locales/en.js';
import { FIRST_WINDOW_BYTES, MAX_DATAGRAM_BYTES, MIN_DATAGRAM_BYTES, type QuicLimits } from './quic/config.js';

/** For `http3Transport`. */
export interface Http3Options {
  /** Server: how many calls one connection may have open. A client queues the rest. Default: 256. */
  readonly maxConcurrentStreams?: number | undefined;
  /** How far a call's window may grow, from 64 KiB, while its reader keeps up. Default: 1 MiB. */
  readonly maxWindowBytes?: number | undefined;
  /** How long a peer may be silent, despite pings, before its connection counts as lost. Default: 30,000. */
  readonly idleTimeoutMs?: number | undefined;
  /** The largest datagram to send, up to 8,192. Calls hang if the path or the peer drops that size. Default: 1,200. */
  readonly maxDatagramBytes?: number | undefined;
  /** Client: the largest block of headers or trailers to read. Default: 256 KiB. */
  readonly maxHeaderListBytes?: number | undefined;
  /** Algorithms beside `gzip` and `deflate`. */
  readonly compressors?: readonly Compressor[] | undefined;
}

export interface Http3Settings extends QuicLimits {
  readonly maxHeaderListBytes: number;
  readonly compressors: Compressors;
}

export function settingsFrom(options: Http3Options | undefined): Http3Settings {
  const error = options === undefined ? undefined : schema().safeParse(options, { error: english().localeError }).error;
  if (error !== undefined) {
    const problems = error.issues.map(({ path, message }) => [...path, message].join(': '));
    throw new TypeError(`Invalid HTTP/3 options: ${problems.join('; ')}`);
  }
  return {
    maxConcurrentStreams: options?.maxConcurrentStreams ?? 256,
    maxWindowBytes: options?.maxWindowBytes ?? 1024 * 1024,
    idleTimeoutMs: options?.idleTimeoutMs ?? 30_000,
    maxDatagramBytes: options?.maxDatagramBytes ?? MIN_DATAGRAM_BYTES,
    maxHeaderListBytes: options?.maxHeaderListBytes ?? 256 * 1024,
    compressors: compressorsWith(options?.compressors),
  };
}

function schema(): z.ZodMiniType {
  const from = (least: number): z.ZodMiniType => z.int().check(z.gte(least), z.lte(2 ** 30));
  const aFunction = z.custom((value) => typeof value === 'function', 'expected a function');
  const name = z.string().check(z.regex(/^(?!identity$)[a-z0-9._-]+$/, 'expected a lower-case name such as "zstd"'));
  return z.partial(
    z.strictObject({
      maxConcurrentStreams: from(1),
      maxWindowBytes: from(FIRST_WINDOW_BYTES),
      idleTimeoutMs: from(1000),
      maxDatagramBytes: z.int().check(z.gte(MIN_DATAGRAM_BYTES), z.lte(MAX_DATAGRAM_BYTES)),
      maxHeaderListBytes: from(1024),
      compressors: z.array(z.object({ name, compress: aFunction, decompress: aFunction })),
    }),
  );
}
