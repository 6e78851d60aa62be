// The engine reads a socket into memory of its own, unless TLS is in between.
import type { ListenOptions, Server, Socket, SocketConnectOpts } from 'node:net';
import type { Duplex } from 'node:stream';
import type { Credentials } from '@switchyard/core';
import { connectSocket, listenOn } from '@switchyard/core/net';
import { adoptSocket, createSocket } from './read-buffer.js';

export function connectLink(target: SocketConnectOpts, { kind }: Credentials, signal: AbortSignal): Promise<Socket> {
  return connectSocket(target, signal, kind === 'tls' ? undefined : createSocket());
}

export function listenForLinks(
  target: ListenOptions | { readonly fd: number },
  address: string,
  { kind }: Credentials,
  accept: (link: Duplex) => void,
): Promise<Server> {
  if (kind === 'tls') return listenOn(target, address, accept);
  return listenOn(target, address, (socket) => accept(adoptSocket(socket)), true);
}
