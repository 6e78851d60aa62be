import type { IncomingMessage, Server } from 'node:http';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import type { MountableServer, WebOptions } from '@switchyard/core';
import { checkOptionNames, LinkAcceptor, PageGuard, peerOfSocket, warn } from '@switchyard/core/internal';
import { asksForProtocol, pathOf, refuse } from './node/request.js';

/** The options of `createWebSocketHandler`. */
export interface WebSocketHandlerOptions extends WebOptions {
  /** The only path to serve, such as `/rpc`. Default: any. */
  readonly path?: string | undefined;
}

/** Takes an upgrade that is for Switchyard. Any other goes to `next`, or to the server's other listeners, or is refused. */
export type WebSocketHandler = (request: IncomingMessage, socket: Duplex, head: Buffer, next?: () => void) => void;

const REFUSED_BY_ANOTHER =
  'another "upgrade" listener refused a WebSocket that was for Switchyard; if it is a WebSocketServer of the ' +
  'package ws, make it with { noServer: true } and pass it only its own upgrades';

/** For each upgrade, the handlers that have left it to others, and whether it was for the path of each. */
const declined = new WeakMap<IncomingMessage, Map<unknown, boolean>>();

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
  const { intake } = server;
  const acceptor = new LinkAcceptor({ ...intake, accept: intake.acceptWithKeepalive ?? intake.accept });
  let hasWarned = false;

  const serve = async (request: IncomingMessage, head: Buffer): Promise<void> => {
    const { upgrade } = await import('./node/upgrade.js');
    const socket = request.socket as TLSSocket;
    if (socket.writableEnded && !socket.readableEnded && !hasWarned) {
      hasWarned = true;
      warn(REFUSED_BY_ANOTHER);
    }
    const peer = peerOfSocket(socket, 'ws', socket.authorized ? socket.getPeerX509Certificate() : undefined);
    upgrade(request, head, peer, (link) => acceptor.serve(link, peer));
  };

  const handler: WebSocketHandler = (request, socket, head, next) => {
    if (!(head instanceof Uint8Array))
      throw new TypeError('Use this handler for the "upgrade" event of an HTTP server');
    // Node has taken its own listener off, so a reset would crash the process if no other listener took the socket.
    socket.on('error', () => {});
    const isOwnPath = path === undefined || pathOf(request) === path;
    if (!isOwnPath || !asksForProtocol(request)) {
      if (next !== undefined) next();
      else decline(request, handler, isOwnPath);
    } else if (isStranger(request, guard)) {
      refuse(socket, 403);
    } else {
      serve(request, head).catch((error: Error) => {
        socket.destroy();
        warn(error);
      });
    }
  };
  return handler;
}

function isStranger({ headers: { origin, host }, socket }: IncomingMessage, guard: PageGuard): boolean {
  const isSecure = 'encrypted' in socket;
  const isLocal = guard.mayBeRebound(origin, isSecure, socket.localAddress);
  return guard.refusal({ origin, host, isSecure, isLocal }) !== undefined;
}

/** Leaves an upgrade to the server's other listeners, or refuses it if none is left that might take it. */
function decline(request: IncomingMessage, handler: WebSocketHandler, isOwnPath: boolean): void {
  const socket: Socket & { readonly server?: Server } = request.socket;
  const handlers = (declined.get(request) ?? new Map<unknown, boolean>()).set(handler, isOwnPath);
  declined.set(request, handlers);
  const listeners = socket.server?.listeners('upgrade') ?? [];
  if (listeners.length > 1 && !listeners.every((listener) => handlers.has(listener))) return;
  refuse(socket, [...handlers.values()].includes(true) ? 400 : 404);
}
