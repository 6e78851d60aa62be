import { once } from 'node:events';
import type { MessageDialContext, MessageLink } from '@switchyard/core';
import { peerOfSocket, withRealTicks } from '@switchyard/core/internal';
import { connectSocket, connectTls } from '@switchyard/core/net';
import { WebSocket } from 'ws';
import { SUBPROTOCOL, type WebSocketAddress } from '../address.js';
import { ALPN, keepRealTicks, linkOver, SOCKET_OPTIONS } from './link.js';

const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/response: 403/, 'the server refuses this Host or Origin'],
  [/response: 404/, 'check the path, and that a server such as Express has createWebSocketHandler() on "upgrade"'],
  [/response: |subprotocol|Parse Error/i, 'check that a Switchyard ws: listener is at this address'],
  [/hang up|ECONNRESET/, 'if the server speaks TLS, write wss://'],
];

export async function dial(
  { url, host, port }: WebSocketAddress,
  { signal, authority, credentials }: MessageDialContext,
): Promise<MessageLink> {
  const plain = await connectSocket({ host, port }, signal);
  const secure =
    credentials.kind === 'tls' ? await connectTls(plain, credentials.options, ALPN, authority, signal) : undefined;
  const socket = secure?.socket ?? plain;
  keepRealTicks(socket);
  const createConnection = () => socket.resume();
  const webSocket = withRealTicks(() => new WebSocket(url, SUBPROTOCOL, { ...SOCKET_OPTIONS, createConnection }));
  // The link listens for errors too, but only from a later microtask.
  webSocket.on('error', () => {});
  try {
    await once(webSocket, 'open', { signal });
  } catch (cause) {
    webSocket.terminate();
    socket.destroy();
    const { message } = cause as Error;
    const advice = ADVICE.find(([pattern]) => pattern.test(message))?.[1];
    throw new Error(advice === undefined ? message : `${message}; ${advice}`, { cause });
  }
  return linkOver(webSocket, {
    localAddress: peerOfSocket(socket, 'ws').localAddress,
    certificate: secure?.certificate,
  });
}
