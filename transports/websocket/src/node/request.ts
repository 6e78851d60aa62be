// What is decided about an upgrade before the package `ws` is needed.
import type { IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import type { PageGuard } from '@switchyard/core/internal';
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

/** Why a listener that serves `path` will not take an upgrade: the HTTP status, and words for the server's own log. */
export function objectionTo(
  request: IncomingMessage,
  path: string,
  guard: PageGuard,
  link: { readonly isSecure: boolean; readonly isLocal: boolean },
): [status: keyof typeof REFUSALS, problem: string] | undefined {
  const { origin, host } = request.headers;
  const refusal = guard.refusal({ origin, host, ...link });
  if (refusal !== undefined) return [403, refusal];
  if (pathOf(request).replace(/\/$/, '') !== path.replace(/\/$/, '')) {
    return [404, `the client asked for a path other than ${path}`];
  }
  return asksForProtocol(request) ? undefined : [400, 'the client did not ask for the subprotocol of Switchyard'];
}

export function refuse(socket: Duplex, status: keyof typeof REFUSALS): void {
  const [reason, text] = REFUSALS[status];
  const headers = `connection: close\r\ncontent-type: text/plain\r\ncontent-length: ${text.length + 1}`;
  socket
    .on('error', () => {})
    .end(`HTTP/1.1 ${status} ${reason}\r\n${headers}\r\n\r\n${text}\n`, () => socket.destroy());
}
