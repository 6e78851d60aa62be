import type { HostPort } from '@switchyard/core/internal';

export type Scheme = 'ws' | 'wss';

/** The name under which both ends ask for the message protocol. Its version is agreed inside. */
export const SUBPROTOCOL = 'switchyard';

export interface WebSocketAddress extends HostPort {
  readonly url: URL;
}

export function parseEndpoint(scheme: Scheme, endpoint: string): WebSocketAddress {
  const text = `${scheme}:${endpoint}`;
  if (!/^\/\/[^/\\\s][^\\\s#]*$/.test(endpoint) || !URL.canParse(text)) {
    throw new TypeError(`write it as ${scheme}://host:port/path, such as ${scheme}://127.0.0.1:8080`);
  }
  const url = new URL(text);
  if (url.username !== '' || url.password !== '')
    throw new TypeError('send a password as metadata, not in the address');
  const defaultPort = scheme === 'wss' ? 443 : 80;
  return {
    url,
    host: url.hostname.replace(/^\[(.*)\]$/, '$1'),
    port: url.port === '' ? defaultPort : Number(url.port),
  };
}
