import type { Socket } from 'node:net';
import { formatHostPort, messageOf } from '@switchyard/core/internal';
import { connectSocket } from '@switchyard/core/net';
import { quote } from '@switchyard/protocol';
import type { ProxyServer } from './proxy-choice.js';

const MAX_HEAD_BYTES = 16 * 1024;
const END_OF_HEAD = '\r\n\r\n';

/** Asks a proxy to CONNECT to `host:port`. The socket comes back paused, at the tunnel's first byte. */
export async function openTunnel(proxy: ProxyServer, target: string, signal: AbortSignal): Promise<Socket> {
  const { host, port, authorization } = proxy;
  let socket: Socket | undefined;
  const abandon = (): void => void socket?.destroy();
  signal.addEventListener('abort', abandon);
  try {
    socket = await connectSocket({ host, port }, signal);
    const credentials = authorization === undefined ? '' : `\r\nProxy-Authorization: ${authorization}`;
    socket.write(`CONNECT ${target} HTTP/1.1\r\nHost: ${target}${credentials}${END_OF_HEAD}`);
    const statusLine = await readHead(socket);
    if (!/^HTTP\/1\.[01] 2\d\d\b/.test(statusLine)) throw new Error(`it answered ${quote(statusLine)}`);
    return socket;
  } catch (cause) {
    abandon();
    throw new Error(`the proxy at ${formatHostPort(host, port)} gave no tunnel: ${messageOf(cause)}`, { cause });
  } finally {
    signal.removeEventListener('abort', abandon);
  }
}

/** Resolves with the first line of the response, and puts back whatever follows its head. */
function readHead(socket: Socket): Promise<string> {
  return new Promise((resolve, reject) => {
    let head = Buffer.alloc(0);
    const onClose = (): void => reject(socket.errored ?? new Error('it closed the connection'));
    const onData = (chunk: Buffer): void => {
      head = Buffer.concat([head, chunk]);
      const end = head.indexOf(END_OF_HEAD);
      if (end < 0 && head.length <= MAX_HEAD_BYTES) return;
      socket.pause().off('data', onData).off('close', onClose);
      if (end < 0) {
        reject(new Error(`the head of its answer is over ${MAX_HEAD_BYTES} bytes`));
      } else {
        socket.unshift(head.subarray(end + END_OF_HEAD.length));
        resolve(head.toString('latin1', 0, head.indexOf('\r\n')));
      }
    };
    socket.on('data', onData).on('close', onClose);
  });
}
