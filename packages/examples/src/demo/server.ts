// A child process or a worker thread. It listens where its parent says, answers with the addresses, and stops when
// the parent lets go.
import { once } from 'node:events';
import { parentPort } from 'node:worker_threads';
import { tls } from '@switchyard/grpc';
import { createEchoServer } from './echo.js';

export interface Wanted {
  readonly addresses: readonly string[];
  /** For `wss:`. */
  readonly identity?: { readonly cert: string; readonly key: string };
}

const asked = parentPort === null ? once(process, 'message') : once(parentPort, 'message');
const [{ addresses, identity }] = (await asked) as [Wanted];
const server = createEchoServer();
const listeners = await Promise.all(
  addresses.map((address) => server.listen(address, address.startsWith('wss:') ? { credentials: tls(identity) } : {})),
);
const bound = listeners.map(({ address }) => address);
process.once('disconnect', () => server.shutdown());
if (parentPort === null) process.send?.(bound);
else parentPort.postMessage(bound);
