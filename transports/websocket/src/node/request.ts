// What is decided about an upgrade before the package `ws` is needed.
import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { SUBPROTOCOL } from '../address.js';

/** None quotes the request. */
const REFUSALS = {
  400: ['Bad Request', `this is a Switchyard server: open a WebSocket with the subprotocol "${SUBPROTOCOL}"`],
  403: ['Forbidden', 'this Origin or Host may not call this server'],
  404: ['Not Found', 'nothing is served at this path'],
} as const;

export function asksForProtocol({ headers }: IncomingMessage): boolean {
  return (headers['sec-websocket-protocol'] ?? '').split(',').some((name) => name.trim() === SUBPROTOCOL);
}

export function pathOf({ url = '' }: IncomingMessage): string {
  return url.replace(/\?.*/s, '');
}

export function refuse(socket: Duplex, status: keyof typeof REFUSALS): void {
  const [reason, text] = REFUSALS[status];
  const headers = `connection: close\r\ncontent-type: text/plain\r\ncontent-length: ${text.length + 1}`;
  socket
    .on('error', () => {})
    .end(`HTTP/1.1 ${status} ${reason}\r\n${headers}\r\n\r\n${text}\n`, () => socket.destroy());
}
