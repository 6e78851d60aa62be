import type { IncomingMessage, Server } from 'node:http';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import type { MountableServer, WebOptions } from '@switchyard/core';
import { checkOptionNames, isLoopback, LinkAcceptor, PageGuard, warn } from '@switchyard/core/internal';
import { asksForProtocol, pathOf, refuse } from './node/request.js';

/** The options of `createWebSocketHandler`. */
export interface WebSocketHandlerOptions extends WebOptions {
  /** The only path to serve, such as `/rpc`. Default: any. */
  readonly path?: string | undefined;
}

/** Takes an upgrade that is for Switchyard. Any other goes to `next`, or to the server's other listeners, or is refused. */
export type WebSocketHandler = (request: IncomingMessage, socket: Duplex, head: Buffer, next?: () => void) => void;

/**
 * Serves `ws:` on the port of an HTTP or HTTPS server that you already have.
 *
 * @example
 * httpServer.on('upgrade', createWebSocketHandler(server, { path: '/rpc' }));
 */
export function createWebSocketHandler(
  server: MountableServer,
  options: WebSocketHandlerOptions = {},
): WebSocketHandler {
  if (typeof server?.intake?.accept !== 'function') {
    throw new TypeError('createWebSocketHandler() takes a Switchyard server, from createServer()');
  }
  checkOptionNames(options, ['allowedOrigins', 'path'], 'WebSocket handler options');
  const { path } = options;
  if (path !== undefined && !/^\/[^?#\s]*$/.test(path)) {
    throw new TypeError('Invalid WebSocket handler options: path must start with "/" and have no query, as in "/rpc"');
  }
  const guard = new PageGuard(options, 'WebSocket handler options');
  const acceptor = new LinkAcceptor(server.intake);

  const serve = async (request: IncomingMessage, head: Buffer): Promise<void> => {
    const { peerOf, upgrade } = await import('./node/upgrade.js');
    const socket = request.socket as TLSSocket;
    const peer = peerOf(socket, socket.authorized ? socket.getPeerX509Certificate() : undefined);
    upgrade(request, head, peer, (link) => acceptor.serve(link, peer));
  };

  return (request, socket, head, next) => {
    if (!(head instanceof Uint8Array))
      throw new TypeError('Use this handler for the "upgrade" event of an HTTP server');
    const isOwnPath = path === undefined || pathOf(request) === path;
    if (!isOwnPath || !asksForProtocol(request)) {
      if (next !== undefined) next();
      else if (!hasOtherListeners(request.socket)) refuse(socket, isOwnPath ? 400 : 404);
    } else if (isStranger(request, guard)) {
      refuse(socket, 403);
    } else {
      socket.on('error', () => {});
      serve(request, head).catch((error: Error) => {
        socket.destroy();
        warn(error);
      });
    }
  };
}

/** The host's credentials are unknown, but a page that reaches loopback by another name may have had it rebound. */
function isStranger({ headers: { origin, host }, socket }: IncomingMessage, guard: PageGuard): boolean {
  const isSecure = 'encrypted' in socket;
  const isLocal = origin !== undefined && !guard.lists(origin) && !isSecure && isLoopback(socket.localAddress ?? '');
  return guard.refusal({ origin, host, isSecure, isLocal }) !== undefined;
}

function hasOtherListeners(socket: Socket & { readonly server?: Server }): boolean {
  return (socket.server?.listenerCount('upgrade') ?? 0) > 1;
}
