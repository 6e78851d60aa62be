import { createSocket, type Socket } from 'node:dgram';
import { isIPv6 } from 'node:net';
import type { HostPort } from '@switchyard/core/toolkit';
import { MAX_DATAGRAM_BYTES } from './config.js';

/** A burst of small datagrams overflows the default. The system may grant less. */
const RECEIVE_BUFFER_BYTES = 4 * 1024 * 1024;

let outgoing = Buffer.allocUnsafeSlow(MAX_DATAGRAM_BYTES);

/** A socket that is given only IP addresses, and so sends without waiting a tick for a look-up. */
export function openSocket(ip: string): Socket {
  const family = isIPv6(ip) ? 6 : 4;
  const socket = createSocket({ type: `udp${family}`, lookup: (address, _, done) => done(null, address, family) });
  return socket.once('listening', () => {
    try {
      socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
    } catch {
      // Where the size is refused, QUIC makes up for what is dropped.
    }
  });
}

/**
 * Sends what `write` puts in the memory that it is given, and returns whether there was anything. `to` is left out
 * for a connected socket. A datagram that cannot be sent counts as lost.
 */
export function sendDatagram(socket: Socket, to: HostPort | undefined, write: (out: Buffer) => number): boolean {
  const size = write(outgoing);
  if (size === 0) return false;
  if (to === undefined) socket.send(outgoing, 0, size);
  else socket.send(outgoing, 0, size, to.port, to.host);
  // Node keeps the memory of a datagram that has to wait.
  if (socket.getSendQueueCount() > 0) outgoing = Buffer.allocUnsafeSlow(MAX_DATAGRAM_BYTES);
  return true;
}

export function localEndOf(socket: Socket): HostPort {
  const { address, port } = socket.address();
  return { host: address, port };
}
