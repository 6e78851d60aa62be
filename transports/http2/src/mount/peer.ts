import type { Http2Session } from 'node:http2';
import type { Server } from 'node:net';
import type { TLSSocket } from 'node:tls';
import type { Peer } from '@switchyard/core';
import { formatHostPort } from '@switchyard/core/internal';

/** A session's socket may be plain, TLS or any Duplex. Node gives an accepted one its `server`. */
type SessionSocket = Partial<TLSSocket> & { readonly server?: Server };

export function peerOfSession(session: Http2Session): Peer {
  const socket = session.socket as SessionSocket;
  const securityLevel = session.encrypted ? 'privacy' : 'none';
  // A host may let in a certificate that it could not verify, which proves nothing.
  const certificate = socket.authorized ? socket.getPeerX509Certificate?.() : undefined;
  const path = socket.server?.address();
  if (typeof path === 'string') {
    const localAddress = path.startsWith('\0') ? `unix-abstract:${path.replaceAll('\0', '')}` : `unix:${path}`;
    return { address: localAddress, localAddress, securityLevel: 'privacy', certificate };
  }
  const address = tcpAddress(socket.remoteAddress, socket.remotePort);
  return { address, localAddress: tcpAddress(socket.localAddress, socket.localPort), securityLevel, certificate };
}

function tcpAddress(host: string | undefined, port: number | undefined): string {
  return host === undefined || port === undefined ? 'duplex:' : `tcp:${formatHostPort(host, port)}`;
}
