import { once } from 'node:events';
import { createServer, type Server } from 'node:net';
import { type Acceptor, Code, type Listener, type ListenOptions } from '@switchyard/core';
import { withRealTicks } from '@switchyard/core/internal';
import { isPath, socketPathOf } from './address.js';
import { ShmConnection } from './connection.js';
import { codeOf, describeFailure, type Host } from './handshake/host.js';
import { type Outcomes, refuse, welcome } from './handshake/welcome.js';
import { bindSocketFile } from './socket-file.js';
import { type Libc, loadLibc } from './system/libc.js';
import { UnixSocket } from './system/unix-socket.js';

const BACKLOG = 4096;

export async function listen(options: ListenOptions, host: Host, accept: Acceptor): Promise<Listener> {
  const { endpoint, limits, pool } = options;
  const { maxConnections } = host.settings;
  const address = `shm:${endpoint}`;
  const libc = loadLibc();
  const greeting = new Set<UnixSocket>();
  let connectionCount = 0;

  const server = createServer((stream) => {
    const socket = new UnixSocket(libc, stream);
    const outcomes: Outcomes = {
      onEstablished(established) {
        greeting.delete(socket);
        new ShmConnection(address, pool).serve(established, limits, accept);
      },
      onFailure: (message) => options.onHandshakeFailure?.(address, { code: Code.UNAVAILABLE, message }),
    };
    if (connectionCount >= maxConnections) {
      refuse(socket, `it has ${maxConnections} connections already; raise its maxConnections`, outcomes);
      return;
    }
    greeting.add(socket);
    welcome(libc, socket, host, outcomes);
    // A user who was turned away must not take up a place, even for a moment.
    const weight = stream.destroyed ? 0 : 1;
    connectionCount += weight;
    stream.once('close', () => {
      greeting.delete(socket);
      connectionCount -= weight;
    });
  });
  await bind(libc, server, endpoint, host);
  // Failing to accept one client, as when descriptors run out, is that client's error and not the listener's.
  server.on('error', () => {});

  return {
    address,
    async close() {
      // The address is free at once. The callback of `close` would also wait for the open connections.
      if (server.listening) server.close();
      for (const socket of greeting) socket.stream.destroy();
      await Promise.all([...greeting].map((socket) => socket.closed));
    },
  };
}

async function bind(libc: Libc, server: Server, endpoint: string, { settings }: Host): Promise<void> {
  const path = socketPathOf(endpoint);
  const isFile = isPath(endpoint);
  // Other users must get as far as the handshake, which checks who they are.
  const writableAll = isFile && settings.allowedClientUids.length > 0;
  const start = async (): Promise<void> => {
    withRealTicks(() => server.listen({ path, backlog: BACKLOG, exclusive: true, writableAll }));
    await once(server, 'listening');
  };
  try {
    await (isFile ? bindSocketFile(libc, path, start) : start());
  } catch (cause) {
    const code = codeOf(cause);
    const problems: Record<string, string> = {
      EADDRINUSE: `the address is in use by another server${isFile ? ' or a file' : ''}; choose another (${code})`,
      ENOENT: `its folder does not exist; create it first (${code})`,
      EACCES: `this user may not create the socket in that folder (${code})`,
    };
    const message = `Cannot listen on shm:${endpoint}: ${problems[code] ?? describeFailure(cause)}`;
    throw Object.assign(new Error(message, { cause }), code && { code });
  }
}
