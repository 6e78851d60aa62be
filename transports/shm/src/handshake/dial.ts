import { Socket } from 'node:net';
import { socketPathOf } from '../address.js';
import { shapeOf, type Terms } from '../rings/layout.js';
import type { Established } from '../rings/ring-pair.js';
import { type Libc, loadLibc } from '../system/libc.js';
import { Mapping, sizeOf } from '../system/mapping.js';
import { checkMemfd } from '../system/memfd.js';
import { UnixSocket } from '../system/unix-socket.js';
import { ANSWER_BYTES, checkMagic, decodeAnswer, encodeHello } from './greetings.js';
import { type Host, isAllowed } from './host.js';

const MAX_PAUSE_MS = 50;
const HUNG_UP = 'the server hung up during the handshake; it may be stopping, or out of file descriptors';

/** The client's side of the handshake. If it rejects, nothing is left open. */
export async function dial(endpoint: string, host: Host, signal: AbortSignal): Promise<Established> {
  const { allowedServerUids, pollMicros } = host.settings;
  const libc = loadLibc();
  const socket = new UnixSocket(libc, new Socket().pause().unref());
  const descriptors: number[] = [];
  signal.addEventListener('abort', () => socket.stream.destroy());
  try {
    await socket.connect(socketPathOf(endpoint));
    const server = socket.peerProcess();
    if (!isAllowed(server.uid, allowedServerUids)) {
      throw new Error(`the server runs as another user, uid ${server.uid}; to trust it, add that to allowedServerUids`);
    }
    socket.send(encodeHello());
    const terms = decodeAnswer(await receiveAnswer(socket, descriptors, signal));
    const mapping = map(libc, descriptors, terms, host);
    return { side: 'client', socket, mapping, terms, process: server, pollMicros };
  } catch (error) {
    socket.stream.destroy();
    await socket.closed;
    throw error;
  } finally {
    for (const fd of descriptors) libc.close(fd);
  }
}

/** Node cannot say that a socket is readable without reading it, and so losing the descriptor. Hence the timer. */
async function receiveAnswer(socket: UnixSocket, descriptors: number[], signal: AbortSignal): Promise<Buffer> {
  let answer = Buffer.alloc(0);
  let pauseMs = 1;
  while (answer.length < ANSWER_BYTES) {
    const received = socket.receive(ANSWER_BYTES - answer.length);
    if (received === undefined) {
      await socket.pause(Math.floor(pauseMs));
      signal.throwIfAborted();
      pauseMs = Math.min(pauseMs * 1.25, MAX_PAUSE_MS);
      continue;
    }
    if (received.fd !== undefined) descriptors.push(received.fd);
    if (descriptors.length > 1 || (received.wasTruncated && received.fd !== undefined)) {
      throw new Error("the server's handshake is invalid: it holds more than one descriptor");
    }
    if (received.wasTruncated) throw Object.assign(new Error("the server's memory was dropped"), { code: 'EMFILE' });
    if (received.bytes.length === 0) throw new Error(HUNG_UP);
    answer = Buffer.concat([answer, received.bytes]);
    checkMagic(answer, 'server');
  }
  return answer;
}

function map(libc: Libc, [fd]: readonly number[], terms: Terms, { budget }: Host): Mapping {
  if (fd === undefined) throw new Error("the server's handshake is invalid: no memory came with it");
  const shape = shapeOf(terms);
  checkMemfd(libc, fd, sizeOf(shape));
  const mapping = new Mapping(libc, fd, shape, budget);
  if (mapping.populate(0, shape.fixedBytes) !== 'failed') return mapping;
  mapping.release();
  throw new Error('there is no memory for the rings');
}
