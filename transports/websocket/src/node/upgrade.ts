import type { IncomingMessage } from 'node:http';
import type { MessageLink, Peer } from '@switchyard/core';
import { withRealTicks } from '@switchyard/core/internal';
import { WebSocketServer } from 'ws';
import { SUBPROTOCOL } from '../address.js';
import { keepRealTicks, linkOver, SOCKET_OPTIONS } from './link.js';

const upgrader = new WebSocketServer({
  ...SOCKET_OPTIONS,
  noServer: true,
  clientTracking: false,
  handleProtocols: () => SUBPROTOCOL,
});

/** Answers a request that has passed every check. One that is no WebSocket handshake is refused, and `accept` not called. */
export function upgrade(request: IncomingMessage, head: Buffer, peer: Peer, accept: (link: MessageLink) => void): void {
  const { socket } = request;
  keepRealTicks(socket);
  withRealTicks(() => upgrader.handleUpgrade(request, socket, head, (webSocket) => accept(linkOver(webSocket, peer))));
}
