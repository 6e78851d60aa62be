import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import type { MountableServer, WebOptions } from '@switchyard/core';
import { checkOptionNames, PageGuard, warn } from '@switchyard/core/internal';
import type { Http2Options } from '@switchyard/transport-http2';
import { settingsFrom } from '@switchyard/transport-http2/internal';
import { pathUnder, readMediaType, readTarget } from './media-type.js';
import type { Mount } from './node/mount.js';

/** The options of `createWebHandler` and `createFetchHandler`. */
export interface WebHandlerOptions extends WebOptions, Pick<Http2Options, 'compressors'> {
  /** What comes before each method's path, such as `/rpc`. Default: nothing. */
  readonly prefix?: string | undefined;
}

/** Serves a request that is for the server. Any other goes to `next` untouched, or without that is refused. */
export type WebHandler = (
  request: IncomingMessage | Http2ServerRequest,
  response: ServerResponse | Http2ServerResponse,
  next?: () => void,
) => void;

/** Answers every request, with an HTTP error if it is no call. */
export type FetchHandler = (request: Request) => Promise<Response>;

type HostedServer = MountableServer & { readonly intake: { serves?(path: string): boolean } };

/**
 * Serves gRPC-Web, Connect and JSON inside node:http, node:http2, Express or Fastify.
 *
 * @example
 * app.use(createWebHandler(server, { prefix: '/rpc' }));
 */
export function createWebHandler(server: HostedServer, options: WebHandlerOptions = {}): WebHandler {
  const { prefix, loading } = prepare(server, options, 'createWebHandler');
  let loaded: Mount | undefined;

  return (request, response, next) => {
    if (typeof request?.url !== 'string' || typeof response?.writeHead !== 'function') {
      throw new TypeError("This handler takes Node's request and response: in Fastify, request.raw and reply.raw");
    }
    if (next !== undefined && !isCall(request, server, prefix)) {
      next();
      return;
    }
    const serve = (mount: Mount): void => {
      loaded = mount;
      if (request.httpVersionMajor === 2) mount.serveHttp2(request as Http2ServerRequest);
      else mount.serveHttp1(request as IncomingMessage, response as ServerResponse);
    };
    if (loaded !== undefined) serve(loaded);
    else loading.then(serve).catch((error: Error) => response.destroy(error));
  };
}

/**
 * Serves gRPC-Web, Connect and JSON in a runtime that is built on `Request` and `Response`, and that has Node's built-in
 * modules. It checks a page's `Origin`, but not the `Host`.
 *
 * @example
 * Bun.serve({ fetch: createFetchHandler(server) });
 */
export function createFetchHandler(server: HostedServer, options: WebHandlerOptions = {}): FetchHandler {
  const { loading } = prepare(server, options, 'createFetchHandler');
  return async (request) => {
    if (typeof request?.headers?.get !== 'function') {
      throw new TypeError('This handler takes a Request; for node:http, use createWebHandler()');
    }
    return (await loading).serveFetch(request);
  };
}

function prepare(
  server: HostedServer,
  options: WebHandlerOptions,
  caller: string,
): { prefix: string; loading: Promise<Mount> } {
  if (typeof server?.intake?.serves !== 'function') {
    throw new TypeError(`${caller}() takes a Switchyard server, from createServer()`);
  }
  checkOptionNames(options, ['allowedOrigins', 'prefix', 'compressors'], 'web handler options');
  const { prefix: given = '', compressors } = options;
  if (typeof given !== 'string' || !/^(?:\/[^?#\s]*)?$/.test(given)) {
    throw new TypeError('Invalid web handler options: prefix must start with "/" and have no query, as in "/rpc"');
  }
  const site = { prefix: given.replace(/\/$/, ''), guard: new PageGuard(options, 'web handler options') };
  const settings = settingsFrom(compressors && { compressors });
  const loading = import('./node/mount.js').then(({ Mount }) => new Mount(server, site, settings));
  loading.catch(warn);
  return { prefix: site.prefix, loading };
}

/** The host's other routes take JSON too, so only the path can tell that a request of that type is a call. */
function isCall(
  { url = '', headers }: IncomingMessage | Http2ServerRequest,
  server: HostedServer,
  prefix: string,
): boolean {
  const protocol = readMediaType(headers['content-type'])?.protocol ?? 'unary';
  const path = pathUnder(prefix, readTarget(url).path);
  return protocol === 'grpc' || (path !== undefined && (protocol !== 'unary' || server.intake.serves?.(path) === true));
}
