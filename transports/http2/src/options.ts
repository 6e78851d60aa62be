import type { Duplex } from 'node:stream';
import type { RateLimit } from '@switchyard/core';
import { isEmpty, parseLazily } from '@switchyard/core/internal';
import type { Compressor, Compressors } from '@switchyard/protocol';
import { compressorsWith } from '@switchyard/protocol/node';
import * as z from 'zod/mini';
import english from 'zod/v4/locales/en.js';
import { INITIAL_WINDOW, MAX_STREAM_ID, MAX_WINDOW } from './h2/protocol.js';
import { parseProxy } from './net/proxy-choice.js';

/** For every transport that runs on the HTTP/2 engine. */
export interface Http2Options {
  /** What the peer may send on a new call before any of it is read. Default: 1 MiB. */
  readonly streamWindowBytes?: number | undefined;
  /** What the peer may have in flight on all calls together. Default: 16 MiB, or the stream window if that is given. */
  readonly connectionWindowBytes?: number | undefined;
  /** How far windows grow on a fast, long path. Default: 16 MiB, or no growth if `streamWindowBytes` is given. */
  readonly maxWindowBytes?: number | undefined;
  /** Algorithms beside `gzip` and `deflate`. */
  readonly compressors?: readonly Compressor[] | undefined;
  /** One connection's part of the server's or channel's `maxBufferedBytes`. Near this limit, the peer is held back. Default: 512 MiB. */
  readonly maxBufferedBytes?: number | undefined;
  /** A larger block of headers closes the connection. Default: 256 KiB. */
  readonly maxHeaderListBytes?: number | undefined;
  /** How many frames under 1 KiB may continue one block of headers. Default: 8. */
  readonly maxSmallContinuations?: number | undefined;
  /** How many answers to pings and settings may wait for a peer that does not read. Default: 1,000. */
  readonly maxUnsentAcks?: number | undefined;
  /** For frames that do no work, and streams that break the rules. Default: 10,000 at once and 500 a second. */
  readonly uselessFrameLimit?: RateLimit | undefined;

  /** Server: the calls that one connection may have open. Clients queue the rest. Default: 10,000. */
  readonly maxConcurrentStreams?: number | undefined;
  /** Server: the time for TLS and the HTTP/2 greeting together. Default: 20 s. */
  readonly handshakeTimeoutMs?: number | undefined;
  /** Server: for calls that are cancelled before any answer. Default: 20,000 at once and 5,000 a second. */
  readonly resetLimit?: RateLimit | undefined;
  /** Server: how often a client may ping while it is sent nothing. Default: 5 minutes. */
  readonly minPingIntervalMs?: number | undefined;
  /** Server: whether that also holds while no call is open, in place of two hours. Default: false. */
  readonly allowPingsWithoutCalls?: boolean | undefined;
  /** Server: how many early pings are forgiven. Default: 2. */
  readonly maxPingStrikes?: number | undefined;

  /** Client, `tcp:` only: an `http://` CONNECT proxy, or false for none. Default: from the environment. */
  readonly proxy?: string | false | undefined;
  /** Client: opens the link to an address, such as `tcp:10.0.0.5:443`, in place of a socket. TLS runs on top of it. */
  readonly dial?: ((address: string, context: DialContext) => Duplex | Promise<Duplex>) | undefined;
  /** Client: the odd number of each connection's first stream, for testing what happens when they run out. Default: 1. */
  readonly firstStreamId?: number | undefined;
}

/** What a `dial` function knows of the connection that it is to make. */
export interface DialContext {
  /** Fires if the link is no longer wanted before it is open. */
  readonly signal: AbortSignal;
  /** The name by which the server is known, as `host` or `host:port`. */
  readonly authority: string;
}

type Defaulted = Exclude<keyof Http2Options, 'compressors' | 'proxy' | 'dial'>;

export type Http2Settings = { readonly [Name in Defaulted]-?: NonNullable<Http2Options[Name]> } & Pick<
  Http2Options,
  'proxy' | 'dial'
> & { readonly compressors: Compressors };

const MIB = 1024 * 1024;

export function settingsFrom(options: Http2Options | undefined): Http2Settings {
  if (options !== undefined && !isEmpty(options)) parseLazily(english, optionsSchema, options, 'HTTP/2 options');
  const given = options ?? {};
  if (typeof given.proxy === 'string') parseProxy(given.proxy, 'the proxy option');
  return {
    streamWindowBytes: given.streamWindowBytes ?? Math.min(MIB, given.maxWindowBytes ?? MIB),
    connectionWindowBytes: given.connectionWindowBytes ?? given.streamWindowBytes ?? 16 * MIB,
    maxWindowBytes: given.maxWindowBytes ?? given.streamWindowBytes ?? 16 * MIB,
    compressors: compressorsWith(given.compressors),
    maxBufferedBytes: given.maxBufferedBytes ?? 512 * MIB,
    maxHeaderListBytes: given.maxHeaderListBytes ?? 256 * 1024,
    maxSmallContinuations: given.maxSmallContinuations ?? 8,
    maxUnsentAcks: given.maxUnsentAcks ?? 1000,
    uselessFrameLimit: given.uselessFrameLimit ?? { burst: 10_000, perSecond: 500 },
    maxConcurrentStreams: given.maxConcurrentStreams ?? 10_000,
    handshakeTimeoutMs: given.handshakeTimeoutMs ?? 20_000,
    resetLimit: given.resetLimit ?? { burst: 20_000, perSecond: 5000 },
    minPingIntervalMs: given.minPingIntervalMs ?? 5 * 60_000,
    allowPingsWithoutCalls: given.allowPingsWithoutCalls ?? false,
    maxPingStrikes: given.maxPingStrikes ?? 2,
    proxy: given.proxy,
    dial: given.dial,
    firstStreamId: given.firstStreamId ?? 1,
  };
}

/** @internal */
export function aFunction(): z.ZodMiniType {
  return z.custom((value) => typeof value === 'function', 'expected a function');
}

function optionsSchema(): z.ZodMiniType {
  const window = z.int().check(z.gte(INITIAL_WINDOW), z.lte(MAX_WINDOW));
  const rate = z.strictObject({ burst: z.int().check(z.gte(1)), perSecond: z.number().check(z.gte(0)) });
  const name = z.string().check(z.regex(/^(?!identity$)[a-z0-9._-]+$/, 'expected a lower-case name such as "zstd"'));
  return z.partial(
    z.strictObject({
      streamWindowBytes: window,
      connectionWindowBytes: window,
      maxWindowBytes: window,
      compressors: z.array(z.object({ name, compress: aFunction(), decompress: aFunction() })),
      maxBufferedBytes: z.int().check(z.gte(INITIAL_WINDOW)),
      maxHeaderListBytes: z.int().check(z.gte(1024), z.lte(MAX_WINDOW)),
      maxSmallContinuations: z.int().check(z.gte(0)),
      maxUnsentAcks: z.int().check(z.gte(1)),
      uselessFrameLimit: rate,
      maxConcurrentStreams: z.int().check(z.gte(1), z.lte(MAX_STREAM_ID)),
      handshakeTimeoutMs: z.number().check(z.positive()),
      resetLimit: rate,
      minPingIntervalMs: z.number().check(z.gte(0)),
      allowPingsWithoutCalls: z.boolean(),
      maxPingStrikes: z.int().check(z.gte(0)),
      proxy: z.union([z.string(), z.literal(false)], 'expected a URL or false'),
      dial: aFunction(),
      firstStreamId: z.int().check(
        z.gte(1),
        z.lte(MAX_STREAM_ID),
        z.refine((id) => id % 2 === 1, 'expected an odd number'),
      ),
    }),
  );
}
