import type { Socket } from 'node:net';
import { defer } from '@switchyard/core/internal';

/** How HTTP/2's greeting begins, and no request of HTTP/1.1. */
const HTTP2_START = 'PRI ';

/** Reads enough of a plain socket to tell the version of HTTP, and leaves it paused. Nothing follows if it closes. */
export function sniff(socket: Socket, onKnown: (isHttp2: boolean, first: Buffer) => void): void {
  let first: Buffer = Buffer.alloc(0);
  const onData = (chunk: Buffer): void => {
    first = first.length === 0 ? chunk : Buffer.concat([first, chunk]);
    const start = first.toString('latin1', 0, HTTP2_START.length);
    if (start !== HTTP2_START && HTTP2_START.startsWith(start)) return;
    socket.off('data', onData).pause();
    // Node is still inside its read, and must be done with the socket before the socket changes hands.
    defer(() => {
      if (socket.destroyed) return;
      const more: Buffer | null = socket.readableLength > 0 ? socket.read() : null;
      onKnown(start === HTTP2_START, more === null ? first : Buffer.concat([first, more]));
    });
  };
  socket.on('data', onData);
}
