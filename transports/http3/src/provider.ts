import { Code, type Credentials, StatusError, type TlsCredentials, type TransportProvider } from '@switchyard/core';
import { clientTlsTerms, type HostPort, isLoopback, readHostPort } from '@switchyard/core/toolkit';
import { Http3ClientConnection } from './client-connection.js';
import { listen } from './listen.js';
import { type Http3Options, settingsFrom } from './options.js';
import { loadQuiche } from './quic/library.js';

/**
 * Serves and dials `h3:host:port`: gRPC over HTTP/3. It is experimental, and needs the package `@matrixai/quic`.
 *
 * @example
 * ```ts
 * const registry = createDefaultRegistry().register(http3Transport({ maxConcurrentStreams: 1000 }));
 * const channel = createChannel(['h3:orders.example:443', 'tcp:orders.example:443'], { registry, credentials: tls() });
 * ```
 */
export function http3Transport(options?: Http3Options): TransportProvider {
  const settings = settingsFrom(options);
  return {
    type: 'h3',
    capabilities: { bytes: true, ping: true, compression: true },
    validate: parseEndpoint,
    isLocal: (endpoint) => isLoopback(parseEndpoint(endpoint).host),
    authorityOf: (endpoint) => endpoint,
    nameLookup: () => 'required',
    connect(connecting, events) {
      const terms = clientTlsTerms(requireTls(connecting.credentials).options, connecting.authority);
      loadQuiche();
      return new Http3ClientConnection(parseEndpoint(connecting.endpoint), terms, connecting, events, settings);
    },
    listen: async (listening, accept) =>
      listen(parseEndpoint(listening.endpoint), requireTls(listening.credentials), listening, accept, settings),
  };
}

function parseEndpoint(endpoint: string): HostPort {
  const found = readHostPort(endpoint);
  if (found !== undefined) return found;
  throw new TypeError('write it as h3:host:port, such as h3:127.0.0.1:443 or h3:[::1]:443, with a port up to 65535');
}

function requireTls(credentials: Credentials): TlsCredentials {
  if (credentials.kind === 'tls') return credentials;
  const problem = `h3: addresses cannot use ${credentials.kind}() credentials, because QUIC always runs TLS`;
  throw new StatusError(Code.UNAVAILABLE, `${problem}; pass tls(), or use a tcp: address`);
}
