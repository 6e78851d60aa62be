import type { X509Certificate } from 'node:crypto';
import type { Socket } from 'node:net';
import type { Peer } from '@switchyard/core';
import { formatHostPort } from '@switchyard/core/internal';

/** The two ends of a socket. */
export function peerOf(socket: Socket, certificate?: X509Certificate): Peer {
  const isSecure = 'encrypted' in socket;
  const spell = (host?: string, port?: number): string =>
    host && port ? `web:${isSecure ? 'https' : 'http'}://${formatHostPort(host, port)}` : 'web:';
  return {
    address: spell(socket.remoteAddress, socket.remotePort),
    localAddress: spell(socket.localAddress, socket.localPort),
    securityLevel: isSecure ? 'privacy' : 'none',
    certificate,
  };
}
