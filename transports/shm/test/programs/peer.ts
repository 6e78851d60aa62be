// The other end of a test, as a process or a worker thread.
import { isMainThread, parentPort, workerData } from 'node:worker_threads';
import { channelTo, newAddress, type Role, serveAt } from '../support/ends.js';
import { Raw } from '../support/service.js';
import { noise, runTraffic } from '../support/traffic.js';

const { role, address, seed = 1, uid, ...setup }: Role = isMainThread ? JSON.parse(process.argv[2] ?? '') : workerData;
const sayReady = () => (isMainThread ? process.send?.('ready') : parentPort?.postMessage('ready'));
if (isMainThread) process.once('disconnect', () => process.exit());

if (uid !== undefined) {
  // The other user may not be able to read the installed packages, so koffi is loaded first.
  await (await serveAt(newAddress())).close();
  process.setgid?.(uid + 1);
  process.setuid?.(uid);
}

if (role === 'serve') {
  await serveAt(address, {
    ...setup,
    handlers: {
      // Whole messages, then the start of one that is far too long for the ring, then death.
      async *bidi() {
        for (let i = 0; i < 10; i++) yield noise(100, i);
        process.nextTick(() => process.nextTick(() => process.kill(process.pid, 'SIGKILL')));
        yield Buffer.alloc(4_000_000);
      },
    },
  });
  sayReady();
} else if (role === 'load') {
  const channel = channelTo(address, setup);
  await channel.waitForReady();
  sayReady();
  await runTraffic(channel, seed, Number.POSITIVE_INFINITY);
} else {
  const call = channelTo(address, setup).openCall(Raw.methods.bidi);
  sayReady();
  await call.read();
  for (let i = 0; i < 10; i++) await call.write(noise(100, i));
  process.nextTick(() => process.kill(process.pid, 'SIGKILL'));
}
