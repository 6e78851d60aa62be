import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { once, setMaxListeners } from 'node:events';
import { isIP } from 'node:net';
import { formatHostPort, type HostPort, messageOf, Timer, type TlsTerms } from '@switchyard/core/toolkit';
import { ErrorCode } from '../h3/errors.js';
import { CONNECTION_ID_BYTES, createConfig, type QuicLimits } from './config.js';
import { loadQuiche } from './library.js';
import { type LinkListener, QuicLink } from './link.js';
import { localEndOf, openSocket } from './socket.js';

/** What an ICMP message from the peer's machine becomes. Other errors may pass, as when a route changes. */
const NOBODY_THERE = ['ECONNREFUSED', 'ECONNRESET'];
/** How long one of a name's addresses is tried alone: RFC 8305, section 5. */
const HEAD_START_MS = 250;

/** Gives a link, still in its handshake, to the first of the host's addresses that answers. `listener` hears of no other. */
export async function dial(
  { host, port }: HostPort,
  terms: TlsTerms,
  limits: QuicLimits,
  listener: LinkListener,
  signal: AbortSignal,
): Promise<QuicLink> {
  const found = isIP(host) ? [{ address: host }] : await lookup(host, { all: true });
  const untried = [...new Set(found.map(({ address }) => address))];
  const race = new AbortController();
  signal.throwIfAborted();
  signal.addEventListener('abort', () => race.abort());
  setMaxListeners(untried.length, race.signal);
  const problems: string[] = [];
  let running = 0;
  let headStart: Timer | undefined;
  return new Promise<QuicLink>((resolve, reject) => {
    const tryNext = (): void => {
      headStart?.cancel();
      const ip = race.signal.aborted ? undefined : untried.shift();
      if (ip === undefined) {
        if (running === 0) reject(new Error(problems.join('; ')));
        return;
      }
      running++;
      headStart = new Timer(HEAD_START_MS, tryNext, false, 'real');
      reach({ host: ip, port }, terms, limits, listener, race.signal).then(resolve, (error) => {
        problems.push(messageOf(error));
        running--;
        tryNext();
      });
    };
    tryNext();
  }).finally(() => {
    headStart?.cancel();
    race.abort();
  });
}

/** Starts a handshake on a socket of its own, which does not keep the process alive, and waits for a first datagram. */
async function reach(
  remote: HostPort,
  terms: TlsTerms,
  limits: QuicLimits,
  listener: LinkListener,
  signal: AbortSignal,
): Promise<QuicLink> {
  const config = createConfig(terms, { ...limits, maxConcurrentStreams: 0 });
  const socket = openSocket(remote.host).unref();
  try {
    const connected = once(socket, 'connect');
    socket.connect(remote.port, remote.host);
    await connected;
    signal.throwIfAborted();
    const local = localEndOf(socket);
    const id = randomBytes(CONNECTION_ID_BYTES);
    const quiche = loadQuiche().Connection.connect(terms.hostName ?? null, id, local, remote, config);
    return new Promise((resolve, reject) => {
      let hasAnswered = false;
      const { idleTimeoutMs } = limits;
      const link = new QuicLink(
        { side: 'client', quiche, socket, local, remote, terms, idleTimeoutMs, release: () => socket.close() },
        {
          onSecure: (peer) => listener.onSecure(peer),
          onStream: (streamId) => listener.onStream(streamId),
          onHeard: () => listener.onHeard(),
          onLost: (problem) => (hasAnswered ? listener.onLost(problem) : reject(new Error(problem))),
          onClosed: () => (hasAnswered ? listener.onClosed() : reject(signal.reason)),
        },
      );
      signal.addEventListener('abort', () => {
        if (hasAnswered) return;
        link.close(ErrorCode.H3_NO_ERROR);
        link.destroy();
      });
      socket.on('message', (datagram) => link.receive(datagram));
      socket.once('message', () => {
        hasAnswered = true;
        resolve(link);
      });
      socket.on('error', (error: NodeJS.ErrnoException) => {
        if (!NOBODY_THERE.includes(error.code ?? '')) return;
        link.lose(`nothing listens for UDP at ${formatHostPort(remote.host, remote.port)} (${messageOf(error)})`);
      });
    });
  } catch (error) {
    socket.close();
    throw error;
  }
}
