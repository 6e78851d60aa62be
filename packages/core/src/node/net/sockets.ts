import { once } from 'node:events';
import { createServer, type ListenOptions, type Server, Socket, type SocketConnectOpts } from 'node:net';
import { messageOf, printable } from '../../util/text.js';
import { withRealTicks } from '../real-ticks.js';

const ADVICE: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the address is already in use; stop what is listening there, or choose another',
  EADDRNOTAVAIL: 'this machine does not have that address',
  EACCES: 'permission is denied, or the folder does not exist',
};

/** Waits for a socket's event, and destroys the socket if it fails or is no longer wanted first. */
export async function opened(socket: Socket, event: string, signal?: AbortSignal): Promise<void> {
  // Whoever takes the socket over listens for errors, but only from a later microtask.
  socket.on('error', () => {});
  // While a test fakes `process.nextTick`, Node reports no error, but still closes the socket.
  const onClose = (): unknown => socket.emit('error', socket.errored ?? new Error('the socket closed'));
  socket.once('close', onClose);
  try {
    await once(socket, event, { signal });
    socket.off('close', onClose);
  } catch (error) {
    socket.destroy();
    // Node tries each address of a name, and then reports them all under an empty message.
    const { errors } = error as Partial<AggregateError>;
    throw Array.isArray(errors) ? new Error(errors.map(messageOf).join(', '), { cause: error }) : error;
  }
}

/** The socket does not keep the process alive. */
export async function connectSocket(
  target: SocketConnectOpts,
  signal?: AbortSignal,
  socket = new Socket(),
): Promise<Socket> {
  // Node dials an IP address in `process.nextTick`, which a test may have faked.
  await opened(withRealTicks(() => socket.connect(target)).unref(), 'connect', signal);
  return socket;
}

/** `address` is for error messages. */
export async function listenOn(
  target: ListenOptions | { readonly fd: number },
  address: string,
  accept: (socket: Socket) => void,
  pauseOnConnect = false,
): Promise<Server> {
  const server = createServer({ pauseOnConnect, noDelay: true }, accept);
  try {
    await once(server.listen(target), 'listening');
  } catch (cause) {
    throw listenFailure(address, cause);
  }
  // Accepting fails when descriptors run out, and works again later.
  server.on('error', (error) => process.emitWarning(`Could not accept a connection on ${address}: ${error.message}`));
  return server;
}

/** The error for a socket that could not listen, with the system's `code` and advice for the usual ones. */
export function listenFailure(address: string, cause: unknown): Error {
  const { code = '' } = cause as NodeJS.ErrnoException;
  const problem = ADVICE[code] === undefined ? printable(messageOf(cause)) : `${ADVICE[code]} (${code})`;
  return Object.assign(new Error(`Cannot listen on ${address}: ${problem}`, { cause }), { code });
}
