// The working part of the handlers, which is loaded when one is made.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2Session } from 'node:http2';
import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { Code, type MountableServer } from '@switchyard/core';
import { peerOfSocket } from '@switchyard/core/internal';
import type { DialectChooser, ExchangeSettings } from '@switchyard/protocol';
import { MountedConnection } from '@switchyard/transport-http2/internal';
import { PlainConnection } from '../exchanges/connection.js';
import * as overFetch from '../exchanges/fetch.js';
import { fieldsOf, Http1Exchange } from '../exchanges/http1.js';
import { chooserFor, refusing, type Site } from '../site.js';
import { SOCKET_CLOSED } from './http1-connection.js';

const BODY_TAKEN = refusing(
  500,
  Code.INTERNAL,
  "the server's host has already read this request: mount the handler before anything that parses bodies",
);

interface Served<Connection> {
  readonly connection: Connection;
  readonly choose: DialectChooser;
}

/** A server's calls inside a host, whose sockets stay its own. */
export class Mount {
  readonly #accept: MountableServer['intake']['accept'];
  readonly #site: Site;
  readonly #settings: ExchangeSettings & { readonly maxBufferedBytes: number };
  readonly #sockets = new WeakMap<Socket, Served<PlainConnection>>();
  readonly #sessions = new WeakMap<Http2Session, Served<MountedConnection>>();

  constructor(
    { intake }: MountableServer,
    site: Site,
    own: Pick<ExchangeSettings, 'compressors'> & { maxBufferedBytes: number },
  ) {
    this.#accept = intake.accept;
    this.#site = site;
    const { compressors, maxBufferedBytes } = own;
    this.#settings = { limits: intake.limits, pool: intake.pool, compressors, maxBufferedBytes };
  }

  serveHttp1(request: IncomingMessage, response: ServerResponse): void {
    const socket = request.socket as TLSSocket;
    // The client may have left while the host was routing the request.
    if (socket.destroyed) return;
    let served = this.#sockets.get(socket);
    if (!served?.connection.isOpen) {
      if (served === undefined) socket.once('close', () => this.#sockets.get(socket)?.connection.lose(SOCKET_CLOSED));
      const peer = peerOfSocket(socket, 'web:http', socket.authorized ? socket.getPeerX509Certificate() : undefined);
      served = { connection: new PlainConnection(peer, this.#settings), choose: this.#chooserFor(socket, false) };
      this.#sockets.set(socket, served);
      served.connection.offer(this.#accept);
    }
    const dialect = request.readableDidRead || request.readableEnded ? BODY_TAKEN : served.choose;
    served.connection.serve(new Http1Exchange(request, response, true), fieldsOf(request), dialect);
  }

  serveHttp2({ stream, rawHeaders }: Http2ServerRequest): void {
    const { session } = stream;
    if (session === undefined || session.destroyed || stream.closed) return;
    let served = this.#sessions.get(session);
    if (served === undefined) {
      const choose = this.#chooserFor(session.socket, true);
      served = { connection: new MountedConnection(session, this.#settings), choose };
      this.#sessions.set(session, served);
      served.connection.offer(this.#accept);
    }
    served.connection.receiveRequest(stream, rawHeaders, served.choose, BODY_TAKEN);
  }

  /** A `Request` does not tell which connection it came on, so each is one. */
  serveFetch(request: Request): Promise<Response> {
    return new Promise((resolve) => {
      const url = new URL(request.url);
      const isSecure = url.protocol === 'https:';
      const securityLevel = isSecure ? 'privacy' : 'none';
      const connection = new PlainConnection({ address: 'web:', localAddress: 'web:', securityLevel }, this.#settings);
      const exchange = new overFetch.FetchExchange(request, resolve, () => connection.lose(SOCKET_CLOSED));
      const choose = chooserFor(this.#site, { isSecure, hasTrailers: false, isLocal: () => false });
      connection.offer(this.#accept);
      connection.serve(exchange, overFetch.fieldsOf(request, url), request.bodyUsed ? BODY_TAKEN : choose);
    });
  }

  #chooserFor(socket: Socket, hasTrailers: boolean): DialectChooser {
    const isSecure = (socket as Partial<TLSSocket>).encrypted === true;
    const { localAddress } = socket;
    const isLocal = (origin: string | undefined): boolean =>
      this.#site.guard.mayBeRebound(origin, isSecure, localAddress);
    return chooserFor(this.#site, { isSecure, hasTrailers, isLocal });
  }
}
