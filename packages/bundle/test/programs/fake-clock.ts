// Makes calls on every transport while a test framework's fake timers are in place, and after they have gone.
import { mock } from 'node:test';
import FakeTimers from '@sinonjs/fake-timers';
import { createChannel, createClient, createServer } from '@switchyard/grpc';
import { Raw } from '../../../../transports/http2/test/wire/service.js';

const fakes = {
  sinon: () => {
    const clock = FakeTimers.install();
    return () => clock.uninstall();
  },
  'node:test': () => {
    mock.timers.enable();
    return () => mock.timers.reset();
  },
};

const server = createServer({ compression: 'gzip' });
server.addService(Raw, { unary: async (request) => request, bidi: (requests) => requests });
const addresses = [
  'tcp:127.0.0.1:0',
  `shm:fake-clock-${process.pid}`,
  'inproc:fake-clock',
  'ws://127.0.0.1:0',
  'worker:fake-clock',
];
const listeners = await Promise.all(addresses.map((address) => server.listen(address)));
const channels = [];
const connect = () =>
  listeners.map(({ address }) => createClient(Raw, channels[channels.push(createChannel(address)) - 1]));

async function callAll(clients) {
  let bytes = 0;
  for (const client of clients) {
    for (const size of [1, 3_000_000]) bytes += (await client.unary(Buffer.alloc(size), { timeoutMs: 50_000 })).length;
    for await (const reply of client.bidi([Buffer.alloc(10), Buffer.alloc(500_000)])) bytes += reply.length;
  }
  return bytes / clients.length;
}

const earlier = connect();
await callAll(earlier);
const restore = fakes[process.argv[2]]();
const later = connect();
const during = await callAll([...earlier, ...later]);
restore();
const after = await callAll([...earlier, ...later, ...connect()]);
await Promise.all([server.shutdown(), ...channels.map((channel) => channel.shutdown())]);
console.log(during, after);
