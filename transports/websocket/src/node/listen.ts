import { createServer, type IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { type Binding, Code, type MessageLink, type Peer } from '@switchyard/core';
import { messageOf, PendingHandshakes, peerOfSocket, printable, withRealTicks } from '@switchyard/core/internal';
import { acceptTls, checkServerCredentials, listenOn, listenTcp } from '@switchyard/core/net';
import type { WebSocketAddress } from '../address.js';
import type { Listening } from '../listening.js';
import { ALPN } from './link.js';
import { objectionTo, refuse } from './request.js';
import { upgrade } from './upgrade.js';

/** A socket from its arrival until it is a WebSocket. */
interface Handshake {
  readonly peer: Peer;
  finish(): void;
  report(problem: string): void;
}

export async function listen(
  address: WebSocketAddress,
  accept: (link: MessageLink) => void,
  { credentials, guard, onHandshakeFailure }: Listening,
): Promise<Binding> {
  const isSecure = credentials.kind === 'tls';
  if (isSecure) checkServerCredentials(credentials.options, ALPN);
  const pending = new PendingHandshakes();
  const handshakes = new WeakMap<Socket, Handshake>();

  const onUpgrade = (request: IncomingMessage, socket: Socket, head: Buffer): void => {
    const { peer, finish, report } = handshakes.get(socket) as Handshake;
    const objection = objectionTo(request, address.url.pathname, guard, {
      isSecure,
      isLocal: credentials.kind === 'local',
    });
    if (objection !== undefined) {
      const [status, problem] = objection;
      report(problem);
      refuse(socket, status);
    } else {
      upgrade(request, head, peer, (link) => {
        finish();
        accept(link);
      });
    }
  };
  // It never listens, and only parses what it is handed.
  const http = createServer(({ socket }) => refuse(socket, 400)).on('upgrade', onUpgrade);

  const onSocket = (plain: Socket): void => {
    const client = peerOfSocket(plain, 'ws').address.replace(/^ws:/, address.url.protocol);
    const report = (problem: string): void =>
      onHandshakeFailure?.(client, { code: Code.UNAVAILABLE, message: printable(problem) });
    const drop = (problem?: string): void => {
      plain.destroy();
      if (problem !== undefined) report(problem);
    };
    const finish = pending.begin(drop);
    const parse = (socket: Socket, peer: Peer): void => {
      handshakes.set(socket, { peer, finish, report });
      withRealTicks(() => http.emit('connection', socket));
    };
    plain.on('error', () => {}).on('close', finish);
    if (!isSecure) {
      parse(plain, peerOfSocket(plain, 'ws'));
      return;
    }
    acceptTls(plain, credentials.options, ALPN).then(
      (secure) =>
        secure === undefined || plain.destroyed
          ? secure?.socket.destroy()
          : parse(secure.socket, peerOfSocket(secure.socket, 'ws', secure.certificate)),
      (error) => drop(messageOf(error)),
    );
  };

  const name = `${address.url.protocol}//${address.url.host}`;
  const binding = await listenTcp(address, name, credentials, (at) => listenOn(at, name, onSocket));
  return {
    endpoint: binding.endpoint,
    close() {
      binding.close();
      pending.dropAll();
    },
  };
}
