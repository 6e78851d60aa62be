import {
  type BufferPool,
  Code,
  type Credentials,
  type KeepaliveOptions,
  type LimitOptions,
  type Limits,
  local,
  type Observer,
  StatusError,
} from '@switchyard/core';
import {
  affordsConnection,
  DEFAULT_LIMITS,
  defaultPool,
  describeError,
  isEmpty,
  isError,
  keepaliveTimeoutMs,
  printable,
  usableMemoryBytes,
  withLimits,
} from '@switchyard/core/internal';
import type { Registry } from '@switchyard/registry';
import {
  callback,
  checkOptions,
  commonOptions,
  count,
  credentials,
  isOnlyRegistry,
  milliseconds,
  misplaced,
  refuseBareCredentials,
} from '@switchyard/registry/schemas';
import * as z from 'zod/mini';
import type { FallbackHandler, HandlerContext, ServerInterceptor } from './handlers.js';

/** What holds for a whole server. */
export interface ServerOptions extends LimitOptions {
  /** The transports that this server can listen on. */
  readonly registry: Registry;
  /** The first is the outermost. */
  readonly interceptors?: readonly ServerInterceptor[] | undefined;
  /**
   * Sees each call before any interceptor runs or any message is read. Throw or return a StatusError to refuse it.
   * Nothing, or a truthy value that is no Error, admits it; `false`, `null`, `0` and `''` refuse it with PERMISSION_DENIED.
   */
  readonly admit?: ((context: HandlerContext) => unknown) | undefined;
  /** Serves the paths that no service has. Without it they answer UNIMPLEMENTED. */
  readonly fallback?: FallbackHandler | undefined;
  /** Gets what a handler throws that is not a StatusError, of which the client sees only UNKNOWN. Default: log it. */
  readonly onError?: ((error: unknown, context: HandlerContext) => void) | undefined;
  readonly observers?: readonly Observer[] | undefined;
  /** The algorithm for replies to clients that accept it, such as `gzip`. Default: none. */
  readonly compression?: string | undefined;
  /** Default: a ping after 2 hours of silence. */
  readonly keepalive?: KeepaliveOptions | undefined;
  /** Drains a connection that has had no call for this long. Default: never. */
  readonly maxConnectionIdleMs?: number | undefined;
  /** Drains a connection at this age, give or take a tenth. Default: never. */
  readonly maxConnectionAgeMs?: number | undefined;
  /** How long the calls of a connection that is too old may go on. Default: for ever. */
  readonly maxConnectionAgeGraceMs?: number | undefined;
  /** Handlers that one connection may have running, cancelled ones included. More calls wait. Default: 16,384. */
  readonly maxCallsPerConnection?: number | undefined;
  /** On all listeners together. More are turned away. Default: one for each 128 KiB that the process may use. */
  readonly maxConnections?: number | undefined;
  /**
   * The memory for the messages of all peers together. Near it, senders and new handlers wait. Default: a quarter of
   * what the process may use, which is the heap's limit, or half the container's or the machine's memory if that is less.
   */
  readonly maxBufferedBytes?: number | undefined;
  /** Default: one pool of up to 160 MiB for the whole thread. */
  readonly bufferPool?: BufferPool | undefined;
}

/** What holds for one address of a server. */
export interface ListenerOptions {
  /** Default: `local()`. */
  readonly credentials?: Credentials | undefined;
}

/** What holds for one service on a server. */
export interface ServiceOptions {
  /** They run for this service alone, inside the server's own. The first is the outermost. */
  readonly interceptors?: readonly ServerInterceptor[] | undefined;
  /** More full names to serve the same implementation under, as when a package has been renamed. */
  readonly aliases?: readonly string[] | undefined;
  /**
   * Lets the `bytes` fields of large requests be views of the transport's memory, which saves a copy. They are
   * valid until the next request is read or the handler has returned. Default: false.
   */
  readonly borrowMessages?: boolean | undefined;
}

/** For a graceful shutdown. */
export interface ShutdownOptions {
  /** Calls that are still open after this long are cancelled. Default: no limit. */
  readonly graceMs?: number | undefined;
}

/** The options, checked and with their defaults. */
export interface ServerSettings extends ServerOptions {
  readonly limits: Limits;
  readonly bufferPool: BufferPool;
  readonly interceptors: readonly ServerInterceptor[];
  readonly onError: (error: unknown, context: HandlerContext) => void;
  readonly keepalive: KeepaliveOptions;
  readonly unacknowledgedTimeoutMs: number | undefined;
  readonly maxCallsPerConnection: number;
}

const TWO_HOURS_MS = 2 * 60 * 60 * 1000;
const DEFAULT_MAX_CALLS = 16_384;
const CREDENTIALS_PLACE = 'server.listen(address, { credentials })';
const ORIGINS_PLACE = 'createServer({ registry: createDefaultRegistry({ web: { allowedOrigins } }) })';

function serverSchema(): z.ZodMiniType<ServerOptions> {
  return z.strictObject({
    ...commonOptions<ServerInterceptor>(),
    admit: z.optional(callback<ServerOptions['admit']>()),
    fallback: z.optional(callback<FallbackHandler>()),
    onError: z.optional(callback<ServerSettings['onError']>()),
    maxConnectionIdleMs: z.optional(milliseconds()),
    maxConnectionAgeMs: z.optional(milliseconds()),
    maxConnectionAgeGraceMs: z.optional(milliseconds(0)),
    maxCallsPerConnection: z.optional(z.int().check(z.positive())),
    maxConnections: z.optional(count()),
    maxBufferedBytes: z.optional(count()),
    credentials: misplaced(CREDENTIALS_PLACE),
    allowedOrigins: misplaced(ORIGINS_PLACE),
  });
}

export function parseServerOptions(input: ServerOptions): ServerSettings {
  refuseBareCredentials(input, 'server options', CREDENTIALS_PLACE);
  const options = isOnlyRegistry(input) ? input : checkOptions(serverSchema, input ?? {}, 'server options');
  const { admit, interceptors = [], keepalive = { intervalMs: TWO_HOURS_MS } } = options;
  return {
    ...options,
    limits: withLimits(DEFAULT_LIMITS, options),
    bufferPool: options.bufferPool ?? defaultPool(),
    interceptors: admit === undefined ? interceptors : [admission(admit), ...interceptors],
    onError: options.onError ?? logError,
    maxCallsPerConnection: options.maxCallsPerConnection ?? DEFAULT_MAX_CALLS,
    keepalive: { ...keepalive, withoutCalls: keepalive.withoutCalls ?? true },
    unacknowledgedTimeoutMs: options.keepalive && keepaliveTimeoutMs(options.keepalive),
  };
}

export function defaultMaxBufferedBytes(): number {
  return usableMemoryBytes() / 4;
}

export function hasRoomForConnection({ maxConnections }: ServerSettings, open: number): boolean {
  return maxConnections === undefined ? affordsConnection(open) : open < maxConnections;
}

function listenerSchema(): z.ZodMiniType<ListenerOptions> {
  return z.strictObject({ credentials: z.optional(credentials()), allowedOrigins: misplaced(ORIGINS_PLACE) });
}

export function parseListenerOptions(input: ListenerOptions): Credentials {
  refuseBareCredentials(input, 'listener options', CREDENTIALS_PLACE);
  return (isEmpty(input) ? input : checkOptions(listenerSchema, input, 'listener options')).credentials ?? local();
}

function serviceSchema(): z.ZodMiniType<ServiceOptions> {
  const name = z.string().check(z.regex(/^[\w.]+$/, 'expected a full service name, such as "shop.v1.Orders"'));
  return z.strictObject({
    interceptors: z.optional(z.array(callback<ServerInterceptor>())),
    aliases: z.optional(z.array(name)),
    borrowMessages: z.optional(z.boolean()),
  });
}

export function parseServiceOptions(input: ServiceOptions): ServiceOptions {
  return isEmpty(input) ? input : checkOptions(serviceSchema, input, 'service options');
}

function shutdownSchema(): z.ZodMiniType<ShutdownOptions> {
  return z.strictObject({ graceMs: z.optional(milliseconds(0)) });
}

export function parseShutdownOptions(input: ShutdownOptions): ShutdownOptions {
  return isEmpty(input) ? input : checkOptions(shutdownSchema, input, 'shutdown options');
}

function admission(admit: (context: HandlerContext) => unknown): ServerInterceptor {
  return async (context, next) => {
    const verdict = await admit(context);
    if (isError(verdict)) throw verdict;
    // Such as the `null` of a look-up that found no user.
    if (verdict !== undefined && !verdict) throw new StatusError(Code.PERMISSION_DENIED, 'the server refused the call');
    return next();
  };
}

/** An error's text may quote a peer, so each line is made printable and is indented under our own. */
function logError(error: unknown, context: HandlerContext): void {
  const lines = describeError(error).split('\n').map(printable);
  console.error('%s', [`switchyard: the handler for ${printable(context.method.path)} failed:`, ...lines].join('\n  '));
}
