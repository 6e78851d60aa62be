import type { X509Certificate } from 'node:crypto';
import type { Socket } from 'node:net';
import type { Peer } from '../contract/connection.js';
import { formatHostPort } from '../util/host-port.js';

/** The two ends of a socket, as URLs. `scheme` gains an `s` under TLS. An end without a port is its type alone. */
export function peerOfSocket(socket: Socket, scheme: string, certificate?: X509Certificate): Peer {
  const isSecure = 'encrypted' in socket;
  const start = `${scheme}${isSecure ? 's' : ''}:`;
  const spell = (host?: string, port?: number): string =>
    host && port ? `${start}//${formatHostPort(host, port)}` : start.slice(0, start.indexOf(':') + 1);
  return {
    address: spell(socket.remoteAddress, socket.remotePort),
    localAddress: spell(socket.localAddress, socket.localPort),
    securityLevel: isSecure ? 'privacy' : 'none',
    certificate,
  };
}
