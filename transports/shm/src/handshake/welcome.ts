import { PeerTimeout } from '@switchyard/core/internal';
import { shapeOf, type Terms } from '../rings/layout.js';
import type { Established } from '../rings/ring-pair.js';
import type { Libc } from '../system/libc.js';
import { Mapping, sizeOf } from '../system/mapping.js';
import { createMemfd } from '../system/memfd.js';
import type { PeerProcess, UnixSocket } from '../system/unix-socket.js';
import { checkHello, checkMagic, encodeRefusal, encodeWelcome, HELLO_BYTES } from './greetings.js';
import { describeFailure, type Host, isAllowed } from './host.js';

const MIN_WINDOW_BYTES = 64 * 1024;
const MAX_WINDOW_BYTES = 1024 * 1024;

/** How a handshake ends. A client that connects and leaves without a word, as a probe does, has neither. */
export interface Outcomes {
  onEstablished(established: Established): void;
  onFailure(reason: string): void;
}

/** The server's side of the handshake. A client that fails it is told why, and its socket is closed. */
export function welcome(libc: Libc, socket: UnixSocket, host: Host, outcomes: Outcomes): void {
  const { allowedClientUids, handshakeTimeoutMs } = host.settings;
  let client: PeerProcess;
  try {
    client = socket.peerProcess();
    if (!isAllowed(client.uid, allowedClientUids)) {
      throw new Error(`uid ${client.uid} may not connect; add it to the server's allowedClientUids`);
    }
  } catch (error) {
    refuse(socket, describeFailure(error), outcomes);
    return;
  }

  let hello = Buffer.alloc(0);
  const stopWaiting = (): void => {
    patience.cancel();
    socket.stream.off('close', onClose);
  };
  const fail = (reason: string): void => {
    stopWaiting();
    refuse(socket, reason, outcomes);
  };
  const onClose = (): void => {
    stopWaiting();
    if (hello.length > 0) outcomes.onFailure('the connection closed in the middle of the greeting');
  };
  const tooSlow = `the client's greeting took longer than the server's handshakeTimeoutMs, ${handshakeTimeoutMs}`;
  const patience = new PeerTimeout(handshakeTimeoutMs, () => fail(tooSlow), 'real');
  socket.stream.on('close', onClose);

  socket.read((bytes) => {
    let established: Established;
    try {
      hello = Buffer.concat([hello, bytes]);
      checkMagic(hello, 'client');
      if (hello.length < HELLO_BYTES) return;
      checkHello(hello);
      established = share(libc, socket, client, host);
    } catch (error) {
      fail(describeFailure(error));
      return;
    }
    stopWaiting();
    outcomes.onEstablished(established);
  });
}

export function refuse(socket: UnixSocket, reason: string, outcomes: Outcomes): void {
  socket.send(encodeRefusal(reason));
  socket.stream.destroy();
  outcomes.onFailure(reason);
}

function share(libc: Libc, socket: UnixSocket, client: PeerProcess, host: Host): Established {
  const terms = chooseTerms(host);
  const shape = shapeOf(terms);
  host.budget.checkRings(shape.fixedBytes);
  const fd = createMemfd(libc, sizeOf(shape), shape.fixedBytes);
  let mapping: Mapping | undefined;
  try {
    mapping = new Mapping(libc, fd, shape, host.budget);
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
  const hasRoomForAreas = budget.canSpare(shapeOf(terms).fixedBytes) && budget.canExpose(areaBytes);
  return hasRoomForAreas ? terms : { ...terms, areaBytes: 0 };
}
