import { type Credentials, type DiallingProvider, insecure } from '@switchyard/core';
import { beyondMachine, hasTlsOptions, isLoopback, PLAIN_TLS } from '@switchyard/core/internal';
import { isRelative, parseEndpoint, type WebAddress } from '../address.js';
import { FetchConnection } from './connection.js';

/** Throws unless a client or a listener at this address can honour the credentials. */
export function checkCredentials({ host, isSecure, url }: WebAddress, { kind }: Credentials): void {
  if (kind === 'local' && !isLoopback(host)) throw beyondMachine(`web:${url.origin}`);
  if (kind === 'tls' && !isSecure) throw new Error('web:http: has no TLS; write web:https:// to use tls()');
}

/** The half of `web:` that needs only `fetch`. */
export function fetchTransport(): DiallingProvider {
  return {
    type: 'web',
    capabilities: { bytes: true, serverPing: true },
    validate: parseEndpoint,
    authorityOf: (endpoint) => parseEndpoint(endpoint).url.host,
    isLocal: (endpoint) => isLoopback(parseEndpoint(endpoint).host),
    defaultCredentials(endpoint) {
      if (parseEndpoint(endpoint).isSecure) return PLAIN_TLS;
      // A page's own origin is as safe as the page.
      return isRelative(endpoint) ? insecure() : undefined;
    },
    connect({ endpoint, credentials }, events) {
      const address = parseEndpoint(endpoint);
      checkCredentials(address, credentials);
      if (hasTlsOptions(credentials)) {
        throw new Error('fetch cannot honour the options of tls(); on Node, use tcp: or set NODE_EXTRA_CA_CERTS');
      }
      const securityLevel = address.isSecure ? 'privacy' : 'none';
      const peer = { address: `web:${endpoint}`, localAddress: 'web:', securityLevel } as const;
      return new FetchConnection(address.url.origin + address.prefix, peer, events);
    },
  };
}
