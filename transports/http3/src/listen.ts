import {
  type Acceptor,
  Code,
  type Listener,
  type ListenOptions,
  type TlsCredentials,
  type TlsOptions,
} from '@switchyard/core';
import {
  formatHostPort,
  type HostPort,
  listenOnHost,
  messageOf,
  PendingHandshakes,
  serverTlsTerms,
} from '@switchyard/core/toolkit';
import type { Http3Settings } from './options.js';
import { createConfig } from './quic/config.js';
import { CONNECTION_REFUSED } from './quic/endings.js';
import { QuicLink } from './quic/link.js';
import { type Door, Port } from './quic/port.js';
import type { QuicStream } from './quic/stream.js';
import { Http3ServerConnection } from './server-connection.js';

export async function listen(
  at: HostPort,
  credentials: TlsCredentials,
  { endpoint, limits, pool, onHandshakeFailure }: ListenOptions,
  accept: Acceptor,
  settings: Http3Settings,
): Promise<Listener> {
  const { compressors, idleTimeoutMs, maxConcurrentStreams } = settings;
  const handshakes = new PendingHandshakes();

  const createLink: Door['createLink'] = (options) => {
    let connection: Http3ServerConnection | undefined;
    const report = (message: string): void => {
      const { host, port } = options.remote;
      onHandshakeFailure?.(`h3:${formatHostPort(host, port)}`, { code: Code.UNAVAILABLE, message });
    };
    const endHandshake = handshakes.begin((problem) => {
      if (problem !== undefined) report(problem);
      link.close(CONNECTION_REFUSED, '', false);
      link.destroy();
    });
    const link: QuicLink = new QuicLink(
      { ...options, idleTimeoutMs },
      {
        onSecure(peer) {
          endHandshake();
          connection = new Http3ServerConnection(link, peer, { limits, pool, compressors }, maxConcurrentStreams);
          connection.offer(accept);
        },
        onStream: (id) => connection?.onStream(id) as QuicStream,
        onHeard: () => connection?.onHeard(),
        onLost: (message) => (connection ? connection.lose({ code: Code.UNAVAILABLE, message }) : report(message)),
        onClosed: () => (connection ? connection.onClosed() : endHandshake()),
      },
    );
    return link;
  };

  const door = { currentTls: followTls(credentials, settings), createLink };
  const binding = await listenOnHost(at, `h3:${endpoint}`, credentials, (ip) => Port.open(ip, door));
  let isClosed = false;
  return {
    address: `h3:${binding.endpoint}`,
    async close() {
      if (isClosed) return;
      isClosed = true;
      handshakes.dropAll();
      binding.close();
    },
  };
}

/** Throws if the credentials will not do now. If an update will not, connections are refused until the next. */
function followTls(credentials: TlsCredentials, settings: Http3Settings): Door['currentTls'] {
  const prepare = (options: TlsOptions): ReturnType<Door['currentTls']> => {
    const terms = serverTlsTerms(options);
    return { terms, config: createConfig(terms, settings) };
  };
  let known = credentials.options;
  let current = prepare(known);
  return () => {
    if (credentials.options === known) return current;
    known = credentials.options;
    try {
      current = prepare(known);
    } catch (error) {
      current = undefined;
      process.emitWarning(`Connections are refused because of updated credentials: ${messageOf(error)}`);
    }
    return current;
  };
}
