import { createServer, IncomingMessage, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { type Acceptor, Code, type Listener, type ListenOptions, type Peer } from '@switchyard/core';
import {
  LinkAcceptor,
  messageOf,
  type PageGuard,
  PendingHandshakes,
  peerOfSocket,
  printable,
  ResetGuards,
  withRealTicks,
} from '@switchyard/core/internal';
import { acceptTls, checkServerCredentials, listenOn, listenTcp } from '@switchyard/core/net';
import { type DialectChooser, maxRequestHeaderBytes } from '@switchyard/protocol';
import type { Http2Options } from '@switchyard/transport-http2';
import { adoptSocket, Http2ServerConnection, settingsFrom, setUserTimeout } from '@switchyard/transport-http2/internal';
import * as webSocket from '@switchyard/transport-websocket/internal';
import type { WebAddress } from '../address.js';
import { chooserFor } from '../site.js';
import { Http1Connection } from './http1-connection.js';
import { sniff } from './sniff.js';

const ALPN = ['h2', 'http/1.1'];
/** Room for a request line, which holds the message of a GET. */
const REQUEST_LINE_BYTES = 8192;
/** HTTP/1.1 takes a connection for each call, so a burst of calls overflows Node's default of 511. */
const BACKLOG = 4096;
const TCP_KEEPALIVE_MS = 60_000;

const NOT_HTTP = 'HTTP/1.1 400 Bad Request\r\nconnection: close\r\ncontent-length: 0\r\n\r\n';
/** By the code of the parser's error. */
const REFUSALS: Readonly<Record<string, string>> = {
  HPE_HEADER_OVERFLOW: refusal(
    '431 Request Header Fields Too Large',
    Code.RESOURCE_EXHAUSTED,
    'the URL and headers are too large; send less or raise maxMetadataBytes',
  ),
  HPE_INVALID_EOF_STATE: refusal('400 Bad Request', Code.INTERNAL, 'the client stopped sending inside its request'),
};

function refusal(status: string, code: Code, message: string): string {
  return `HTTP/1.1 ${status}\r\ngrpc-status: ${code}\r\ngrpc-message: ${message}\r\nconnection: close\r\ncontent-length: 0\r\n\r\n`;
}

/** A socket from its arrival on. */
interface Client {
  readonly peer: Peer;
  /** Says that it has become a connection. */
  finishHandshake(): void;
  report(problem: string): void;
  connection?: Http1Connection;
}

/** One port: HTTP/2 goes to the engine, HTTP/1.1 to node:http, and an upgrade to the WebSocket transport. */
export async function listen(
  address: WebAddress,
  options: ListenOptions,
  accept: Acceptor,
  guard: PageGuard,
  http2: Http2Options | undefined,
): Promise<Listener> {
  const { credentials, limits, pool, onHandshakeFailure } = options;
  const { isSecure, prefix, url } = address;
  const isLocal = credentials.kind === 'local';
  if (credentials.kind === 'tls') checkServerCredentials(credentials.options, ALPN);
  const settings = settingsFrom(http2);
  const exchangeSettings = { limits, pool, compressors: settings.compressors };
  const resetGuards = new ResetGuards(settings.resetLimit);
  const pending = new PendingHandshakes();
  const links = new LinkAcceptor({ accept, limits, pool, onHandshakeFailure });
  const clients = new WeakMap<Socket, Client>();

  const chooser = ({ report }: Client, hasTrailers: boolean): DialectChooser =>
    chooserFor({ prefix, guard, report }, { isSecure, hasTrailers, isLocal: () => isLocal });

  const onRequest = (request: IncomingMessage, response: ServerResponse): void => {
    const client = clients.get(request.socket) as Client;
    if (client.connection === undefined) {
      client.finishHandshake();
      client.connection = new Http1Connection(request.socket, client.peer, exchangeSettings, chooser(client, false));
      client.connection.offer(accept);
    }
    client.connection.receiveRequest(request, response);
  };

  const onUpgrade = (request: IncomingMessage, socket: Socket, head: Buffer): void => {
    const client = clients.get(socket) as Client;
    const objection = webSocket.objectionTo(request, url.pathname, guard, { isSecure, isLocal });
    client.connection?.release();
    if (objection !== undefined) {
      const [status, problem] = objection;
      client.report(problem);
      webSocket.refuse(socket, status);
    } else {
      const peer = peerOfSocket(socket, 'ws', client.peer.certificate);
      webSocket.upgrade(request, head, peer, (link) => {
        client.finishHandshake();
        links.serve(link, peer);
      });
    }
  };

  // It never listens, and only parses what it is handed. The connections keep their own time limits.
  const maxHeaderSize = Math.min(maxRequestHeaderBytes(limits) + REQUEST_LINE_BYTES, 2 ** 31 - 1);
  const http1 = createServer({ maxHeaderSize, keepAliveTimeout: 0, IncomingMessage: WebRequest }, onRequest);
  // Node would drop those after the thousandth without a word.
  http1.maxHeadersCount = 0;
  http1.on('upgrade', onUpgrade).on('clientError', (error: NodeJS.ErrnoException, socket: Socket) => {
    const isAnswering = clients.get(socket)?.connection?.isAnswering === true;
    if (isAnswering || !socket.writable) socket.destroy();
    else socket.end(REFUSALS[error.code ?? ''] ?? NOT_HTTP, () => socket.destroy());
  });

  const serveHttp1 = (socket: Socket, client: Client): void => {
    clients.set(socket, client);
    socket.setKeepAlive(true, TCP_KEEPALIVE_MS);
    withRealTicks(() => http1.emit('connection', socket));
  };

  const serveHttp2 = (socket: Socket, client: Client): Http2ServerConnection => {
    const setup = { settings, pool, peer: client.peer, limits, resetGuards, chooseDialect: chooser(client, true) };
    return new Http2ServerConnection(setup, socket, (connection) => {
      client.finishHandshake();
      return accept(connection);
    });
  };

  const onSocket = (accepted: Socket): void => {
    let socket = accepted;
    const peer = peerOfSocket(socket, 'web:http');
    const report = (problem: string): void =>
      onHandshakeFailure?.(peer.address, { code: Code.UNAVAILABLE, message: printable(problem) });
    const drop = (problem?: string): void => {
      socket.destroy();
      if (problem !== undefined) report(problem);
    };
    const finishHandshake = pending.begin(drop);
    socket.on('error', () => {}).on('close', finishHandshake);
    setUserTimeout(socket, options.unacknowledgedTimeoutMs);
    if (credentials.kind === 'tls') {
      acceptTls(socket, credentials.options, ALPN).then(
        (secure) => {
          if (secure === undefined || socket.destroyed) return void secure?.socket.destroy();
          const serve = secure.socket.alpnProtocol === 'h2' ? serveHttp2 : serveHttp1;
          return void serve(secure.socket, {
            peer: peerOfSocket(secure.socket, 'web:http', secure.certificate),
            finishHandshake,
            report,
          });
        },
        (error) => drop(messageOf(error)),
      );
      return;
    }
    withRealTicks(() =>
      sniff(socket, (isHttp2, first) => {
        const client = { peer, finishHandshake, report };
        if (isHttp2) {
          socket = adoptSocket(socket.off('close', finishHandshake)).on('close', finishHandshake);
          serveHttp2(socket, client).onBytes(first, first.length);
        } else {
          serveHttp1(socket, client);
          socket.emit('data', first);
          socket.resume();
        }
      }),
    );
  };

  const name = `web:${url.origin}`;
  const binding = await listenTcp(address, name, credentials, (at) =>
    listenOn({ ...at, backlog: BACKLOG }, name, onSocket),
  );
  return {
    address: `web:${options.endpoint.replace(/\/\/[^/]*/, `//${binding.endpoint}`)}`,
    async close() {
      binding.close();
      pending.dropAll();
      links.close();
    },
  };
}

/** Only a WebSocket is an upgrade here. `curl --http2` and Java offer `h2c` with ordinary requests, which must be served. */
class WebRequest extends IncomingMessage {
  declare asksToUpgrade: boolean;

  get upgrade(): boolean {
    return this.asksToUpgrade && this.headers.upgrade?.toLowerCase() === 'websocket';
  }

  set upgrade(asks: boolean) {
    this.asksToUpgrade = asks;
  }
}
