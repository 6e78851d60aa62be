import { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { createServer, type Server, type TLSSocket, type TlsOptions } from 'node:tls';
import { defer } from '../../util/defer.js';

const MAX_SPARE_SERVERS = 8;

type Settle = (socket: TLSSocket, error?: Error) => void;

/**
 * Runs a server's TLS handshakes on links that are already open.
 *
 * Only a `tls.Server` checks a client's certificate, and it does not say which duplex a result is for. TCP sockets share
 * one, and are told apart by their addresses. Any other duplex has a server to itself until its handshake is over.
 */
export class TlsAcceptor {
  readonly #options: TlsOptions;
  readonly #shared: Server;
  readonly #byEnds = new Map<string, Settle>();
  readonly #byServer = new Map<Server, Settle>();
  readonly #spares: Server[] = [];

  constructor(options: TlsOptions) {
    this.#options = options;
    this.#shared = this.#createServer();
  }

  /** Resolves with nothing if the duplex closes first. */
  handshake(duplex: Duplex): Promise<TLSSocket | undefined> {
    return new Promise((resolve, reject) => {
      const ends = endsOf(duplex);
      const mayShare = ends !== '' && !this.#byEnds.has(ends);
      const server = mayShare ? this.#shared : (this.#spares.pop() ?? this.#createServer());
      const forget = (): void => {
        duplex.off('close', onClose);
        if (mayShare) this.#byEnds.delete(ends);
        else this.#byServer.delete(server);
      };
      const onClose = (): void => {
        forget();
        resolve(undefined);
      };
      const settle: Settle = (socket, error) => {
        forget();
        if (error === undefined) resolve(socket);
        else reject(error);
        // A server whose handshake failed may have more to say about it, so it is not used again.
        if (!mayShare && error === undefined && this.#spares.length < MAX_SPARE_SERVERS) this.#spares.push(server);
      };
      if (mayShare) this.#byEnds.set(ends, settle);
      else this.#byServer.set(server, settle);
      duplex.on('close', onClose);
      server.emit('connection', duplex);
    });
  }

  #createServer(): Server {
    const server = createServer(this.#options);
    const onResult: Settle = (socket, error) => {
      const settle = server === this.#shared ? this.#byEnds.get(endsOf(socket)) : this.#byServer.get(server);
      // Whoever takes the socket over listens for errors, but only from a later microtask.
      socket.on('error', () => {});
      settle?.(socket, error);
      if (settle === undefined || error !== undefined) defer(() => socket.destroy());
    };
    return server.on('secureConnection', onResult).on('tlsClientError', (error, socket) => onResult(socket, error));
  }
}

/** Empty for what is not an open TCP socket. */
function endsOf(duplex: Duplex): string {
  if (!(duplex instanceof Socket) || !duplex.remotePort) return '';
  return `${duplex.remoteAddress} ${duplex.remotePort} ${duplex.localAddress} ${duplex.localPort}`;
}
