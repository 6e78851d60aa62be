// The programs that the tests run as processes of their own: `serve <address>` and `call <address>`.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { createChannel, createClient, createServer, loadProto } from '@switchyard/grpc';

const [role, address] = process.argv.slice(2);
const Echo = (await loadProto(new URL('../../../examples/src/echo.proto', import.meta.url))).service('demo.Echo');

/** Serves until SIGTERM, and then reports the number of every call that it ran. */
async function serve() {
  const handled = [];
  const server = createServer();
  server.addService(Echo, {
    async unary({ n }) {
      handled.push(n);
      await sleep(n % 3);
      return { n, text: String(process.pid) };
    },
  });
  const stop = once(process, 'SIGTERM');
  process.send((await server.listen(address)).address);
  await stop;
  await server.shutdown();
  process.send(handled, () => process.disconnect());
}

/** Makes one call and never closes its channel. */
async function call() {
  const channel = createChannel(address, { keepalive: { intervalMs: 10_000, withoutCalls: true } });
  const options = { timeoutMs: 3_600_000, metadata: { authorization: 'secret' } };
  console.log((await createClient(Echo, channel).unary({ text: 'private words' }, options)).text);
}

await (role === 'serve' ? serve() : call());
