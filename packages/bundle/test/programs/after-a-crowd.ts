// Lets a crowd of calls wait through many collections, then makes quick calls, and prints how many bytes each of
// those leaves in the old generation. The arguments are the address to listen on and the kind of call.
import { EventEmitter, once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { getHeapSpaceStatistics } from 'node:v8';
import { createChannel, createClient, createServer } from '@switchyard/grpc';
import { Raw } from '../../../../transports/http2/test/wire/service.js';

const HELLO = Buffer.from('hello');
const LANES = 32;
const ROUNDS = 1200;
const [address, kind] = process.argv.slice(2);

const gate = new EventEmitter();
const released = once(gate, 'open');
const interceptors = kind === 'intercepted' ? [(_call, next) => next()] : [];
const options = kind === 'intercepted' ? { timeoutMs: 60_000, signal: new AbortController().signal } : undefined;
const server = createServer({ interceptors });
server.addService(Raw, {
  unary: (request) => released.then(() => request),
  async *bidi(requests) {
    await released;
    yield* requests;
  },
});
const channel = createChannel((await server.listen(address)).address, { interceptors });
const client = createClient(Raw, channel);

async function call() {
  if (kind !== 'stream') await client.unary(HELLO, options);
  else for await (const _ of client.bidi([HELLO]));
}

const callTogether = (count) => Promise.all(Array.from({ length: count }, call));
const oldBytes = () => getHeapSpaceStatistics().find((space) => space.space_name === 'old_space').space_used_size;

const crowd = [];
for (let batch = 0; batch < 20; batch++) {
  crowd.push(callTogether(120));
  for (let turn = 0; turn < 4; turn++) await nextTurn();
  // V8 judges a literal only in a collection that finds the young generation full.
  for (let count = 0; count < 140; count++) globalThis.litter = new Array(15_000);
}
gate.emit('open');
await Promise.all(crowd);

let grownBytes = 0;
for (let round = -ROUNDS; round < ROUNDS; round++) {
  const before = oldBytes();
  await callTogether(LANES);
  if (round >= 0) grownBytes += Math.max(oldBytes() - before, 0);
}
console.log(Math.round(grownBytes / (ROUNDS * LANES)));
await channel.close();
await server.close();
