import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { isIP } from 'node:net';
import { formatHostPort, type HostPort, messageOf, type TlsTerms } from '@switchyard/core/toolkit';
import { CONNECTION_ID_BYTES, createConfig, datagramBytesFor, type QuicLimits } from './config.js';
import { loadQuiche } from './library.js';
import { type LinkListener, QuicLink } from './link.js';
import { localEndOf, openSocket } from './socket.js';

/** What an ICMP message from the peer's machine becomes. Other errors may pass, as when a route changes. */
const NOBODY_THERE = ['ECONNREFUSED', 'ECONNRESET'];

/** Starts a handshake on a socket of its own, which does not keep the process alive. Gives nothing if it is unwanted by then. */
export async function dial(
  { host, port }: HostPort,
  terms: TlsTerms,
  limits: QuicLimits,
  listener: LinkListener,
  isWanted: () => boolean,
): Promise<QuicLink | undefined> {
  const remote = { host: isIP(host) ? host : (await lookup(host)).address, port };
  const config = createConfig(terms, { ...limits, maxConcurrentStreams: 0 });
  config.setMaxSendUdpPayloadSize(datagramBytesFor(remote.host));
  const socket = openSocket(remote.host).unref();
  try {
    const connected = once(socket, 'connect');
    socket.connect(port, remote.host);
    await connected;
    if (!isWanted()) return void socket.close();
    const local = localEndOf(socket);
    const id = randomBytes(CONNECTION_ID_BYTES);
    const quiche = loadQuiche().Connection.connect(terms.hostName ?? null, id, local, remote, config);
    const { idleTimeoutMs } = limits;
    const release = (): unknown => socket.close();
    const link = new QuicLink(
      { side: 'client', quiche, socket, local, remote, terms, idleTimeoutMs, release },
      listener,
    );
    socket.on('message', (datagram) => link.receive(datagram));
    socket.on('error', (error: NodeJS.ErrnoException) => {
      if (!NOBODY_THERE.includes(error.code ?? '')) return;
      link.lose(`nothing listens for UDP at ${formatHostPort(remote.host, port)} (${messageOf(error)})`);
    });
    return link;
  } catch (error) {
    socket.close();
    throw error;
  }
}
