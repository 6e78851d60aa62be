// A TCP relay in a worker, which acts while the test's own thread is frozen.
import { connect, createServer } from 'node:net';
import { parentPort, workerData } from 'node:worker_threads';

const links = new Set();
const relay = createServer((near) => {
  const far = connect(workerData.port, '127.0.0.1');
  links.add({ near, far });
  for (const socket of [near, far]) socket.on('error', () => {});
  near.pipe(far).pipe(near);
});
relay.listen(0, '127.0.0.1', () => parentPort.postMessage(relay.address().port));

const ACTS = {
  closes: (near) => near.destroy(),
  /** As a NAT does: it says nothing until the next packet comes. */
  forgets: (near) => near.once('data', () => near.resetAndDestroy()).resume(),
};

parentPort.on('message', ({ act, done }) => {
  for (const { near, far } of links) {
    near.unpipe(far);
    far.unpipe(near).destroy();
    ACTS[act](near);
  }
  links.clear();
  Atomics.store(done, 0, 1);
  Atomics.notify(done, 0);
});
