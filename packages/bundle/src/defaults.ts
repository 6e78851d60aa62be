import * as client from '@switchyard/client';
import type { WebOptions } from '@switchyard/core';
import { isEmpty } from '@switchyard/core/internal';
import { createRegistry, type Registry } from '@switchyard/registry';
import { asYielding } from '@switchyard/registry/internal';
import { addEnvironmentPlugins } from '@switchyard/registry/plugins';
import { checkOptions } from '@switchyard/registry/schemas';
import * as server from '@switchyard/server';
import { type Http2Options, tcpTransport, unixAbstractTransport, unixTransport } from '@switchyard/transport-http2';
import { type InprocOptions, inprocTransport } from '@switchyard/transport-inproc';
import { type ShmOptions, shmTransport } from '@switchyard/transport-shm';
import { webTransport } from '@switchyard/transport-web';
import { wssTransport, wsTransport } from '@switchyard/transport-websocket';
import { type WorkerOptions, workerTransport } from '@switchyard/transport-worker';
import * as z from 'zod/mini';

/** The options that only one kind of transport understands. */
export interface DefaultRegistryOptions {
  /** For `tcp:`, `unix:` and `unix-abstract:`, and HTTP/2 on a `web:` listener. */
  readonly http2?: Http2Options | undefined;
  readonly shm?: ShmOptions | undefined;
  readonly inproc?: InprocOptions | undefined;
  /** For the listeners of `web:`, `ws:` and `wss:`. */
  readonly web?: WebOptions | undefined;
  readonly worker?: WorkerOptions | undefined;
}

interface OptionalRegistry {
  /** The transports to use. Default: the built-in ones, with their default options. */
  readonly registry?: Registry | undefined;
}

/** What holds for a whole channel. Every option has a default. */
export interface ChannelOptions extends Omit<client.ChannelOptions, 'registry'>, OptionalRegistry {}
/** What holds for a whole server. Every option has a default. */
export interface ServerOptions extends Omit<server.ServerOptions, 'registry'>, OptionalRegistry {}

/**
 * A new registry that holds the built-in transports, and the plugins that SWITCHYARD_PLUGINS names. Register more
 * on it, and pass it to channels and servers.
 *
 * @example
 * const registry = createDefaultRegistry({ web: { allowedOrigins: ['https://app.example'] } });
 * const server = createServer({ registry });
 */
export function createDefaultRegistry(options: DefaultRegistryOptions = {}): Registry {
  if (!isEmpty(options)) checkOptions(registrySchema, options, 'registry options');
  const registry = createRegistry([
    tcpTransport(options.http2),
    unixTransport(options.http2),
    unixAbstractTransport(options.http2),
    inprocTransport(options.inproc),
    shmTransport(options.shm),
    ...[
      webTransport({ ...options.web, http2: options.http2 }),
      wsTransport(options.web),
      wssTransport(options.web),
      workerTransport(options.worker),
    ].map(asYielding),
  ]);
  return addEnvironmentPlugins(registry);
}

/** Only the names: each transport checks its own options. */
function registrySchema(): z.ZodMiniType {
  const unchecked = z.optional(z.unknown());
  return z.strictObject({ http2: unchecked, shm: unchecked, inproc: unchecked, web: unchecked, worker: unchecked });
}

let builtIn: Registry | undefined;

function withRegistry<Options extends OptionalRegistry>(options: Options): Options & { registry: Registry } {
  if (options.registry !== undefined) return { ...options, registry: options.registry };
  builtIn ??= createDefaultRegistry();
  return { ...options, registry: builtIn };
}

/**
 * A channel to an address, to addresses in order of preference, or to whatever a resolver's URI names.
 *
 * @example
 * const nearby = createChannel(['shm:orders', 'tcp:127.0.0.1:50051']);
 * const remote = createChannel('orders.example:443', { credentials: tls() });
 */
export function createChannel(target: client.Target, options: ChannelOptions = {}): client.Channel {
  return client.createChannel(target, withRegistry(options));
}

/**
 * A server, which can then be given services and listen on addresses of any type.
 *
 * @example
 * const server = createServer();
 * server.addService(Orders, { get: ({ id }) => ({ id, item: 'tea' }) });
 * await server.listen('tcp:127.0.0.1:50051');
 * process.once('SIGTERM', () => server.shutdown());
 */
export function createServer(options: ServerOptions = {}): server.Server {
  return server.createServer(withRegistry(options));
}
