import { mappingBytes, preallocatedBytes, type Terms } from '../link/layout.js';
import type { Established } from '../link/link.js';
import type { Libc } from '../system/libc.js';
import { Mapping } from '../system/mapping.js';
import { createMemfd } from '../system/memfd.js';
import type { PeerProcess, UnixSocket } from '../system/unix-socket.js';
import { checkHello, checkMagic, encodeRefusal, encodeWelcome, HELLO_BYTES } from './greetings.js';
import { describeFailure, type Host, isAllowed } from './host.js';

const MIN_WINDOW_BYTES = 64 * 1024;
const MAX_WINDOW_BYTES = 1024 * 1024;

/** The server's side of the handshake. A client that fails it is told why, and its socket is closed. */
export function welcome(libc: Libc, socket: UnixSocket, host: Host, done: (established: Established) => void): void {
  const { allowedClientUids, handshakeTimeoutMs } = host.settings;
  const { stream } = socket;
  let client: PeerProcess;
  try {
    client = socket.peerProcess();
    if (!isAllowed(client.uid, allowedClientUids)) {
      throw new Error(`uid ${client.uid} may not connect; add it to the server's allowedClientUids`);
    }
  } catch (error) {
    refuse(socket, describeFailure(error));
    return;
  }

  const tooSlow = `the client's greeting took longer than the server's handshakeTimeoutMs, ${handshakeTimeoutMs}`;
  const timer = setTimeout(() => refuse(socket, tooSlow), handshakeTimeoutMs);
  stream.once('close', () => clearTimeout(timer));

  let hello = Buffer.alloc(0);
  stream.on('data', function onData(bytes: Buffer): void {
    let established: Established;
    try {
      hello = Buffer.concat([hello, bytes]);
      checkMagic(hello, 'client');
      if (hello.length < HELLO_BYTES) return;
      checkHello(hello);
      established = share(libc, socket, client, host);
    } catch (error) {
      refuse(socket, describeFailure(error));
      return;
    }
    clearTimeout(timer);
    stream.off('data', onData);
    done(established);
  });
}

export function refuse(socket: UnixSocket, reason: string): void {
  socket.send(encodeRefusal(reason));
  socket.stream.destroy();
}

function share(libc: Libc, socket: UnixSocket, client: PeerProcess, host: Host): Established {
  const terms = chooseTerms(host);
  const size = mappingBytes(terms);
  host.budget.check(size);
  const fd = createMemfd(libc, size, preallocatedBytes(terms));
  let mapping: Mapping | undefined;
  try {
    mapping = new Mapping(libc, fd, size, host.budget);
    socket.sendWithDescriptor(encodeWelcome(terms), fd);
    return { side: 'server', socket, mapping, terms, process: client, pollMicros: host.settings.pollMicros };
  } catch (error) {
    mapping?.release();
    throw error;
  } finally {
    libc.close(fd);
  }
}

function chooseTerms({ settings, budget }: Host): Terms {
  const { ringBytes, areaBytes, maxConcurrentStreams: maxStreams } = settings;
  // With a window the size of the ring, a lone stream's messages always find room in it.
  const windowBytes = Math.min(Math.max(ringBytes, MIN_WINDOW_BYTES), MAX_WINDOW_BYTES);
  const terms = { ringBytes, areaBytes, windowBytes, maxStreams };
  // Areas only add speed, so they must not use up what would let more clients in.
  return budget.used + mappingBytes(terms) <= budget.limit / 2 ? terms : { ...terms, areaBytes: 0 };
}
