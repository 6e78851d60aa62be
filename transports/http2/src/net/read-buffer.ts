import { type OnReadOpts, Socket, type SocketConstructorOpts } from 'node:net';
import type { Duplex } from 'node:stream';
import { nextTick } from '@switchyard/core/internal';

// Node allocates memory for every read unless a socket is made with a buffer of its own. The engine is done
// with each read before the next begins, so one buffer serves all the sockets of a thread.

type Reader = (bytes: Uint8Array, length: number) => void;

const READ_BYTES = 256 * 1024;

let shared: Buffer | undefined;
const readers = new WeakMap<Duplex, { read: Reader }>();

/** A socket that reads into the shared buffer, and so must go to `readFrom` in the turn in which it opens. */
export function createSocket(options: SocketConstructorOpts & { handle?: unknown } = {}): Socket {
  shared ??= Buffer.allocUnsafeSlow(READ_BYTES);
  const slot: { read: Reader } = { read: () => socket.destroy(new Error('data arrived before anyone was reading')) };
  const onread: OnReadOpts = {
    buffer: shared,
    callback(length, bytes) {
      slot.read(bytes, length);
      return true;
    },
  };
  const socket: Socket = new Socket({ ...options, onread } as SocketConstructorOpts);
  readers.set(socket, slot);
  return socket;
}

/**
 * Moves a socket that was accepted paused onto the shared buffer. Node has no public way to ask for that, so
 * where its handle is not as expected, the socket stays as it is.
 */
export function adoptSocket(incoming: Socket): Socket {
  const inner = incoming as unknown as { _handle: { useUserBuffer?: unknown } | null };
  const handle = inner._handle;
  if (typeof handle?.useUserBuffer !== 'function') return incoming;
  inner._handle = null;
  incoming.destroy();
  return createSocket({ handle, allowHalfOpen: true });
}

export function readFrom(duplex: Duplex, read: Reader): void {
  const slot = readers.get(duplex);
  if (slot === undefined) duplex.on('data', (chunk: Uint8Array) => read(chunk, chunk.length));
  else slot.read = read;
  duplex.resume();
  // A stream starts to flow in `process.nextTick`. If a test has faked that, each read emits what is waiting.
  // `withRealTicks` would not do: whoever had the Duplex before may already have asked for that tick.
  if (slot === undefined && process.nextTick !== nextTick) nextTick(() => drain(duplex));
}

function drain(duplex: Duplex): void {
  while (duplex.readableFlowing && duplex.read() !== null);
}
