// One round_robin channel over four servers, each on a different transport.
//   node packages/tooling/src/run.mjs packages/examples/src/balancing.ts
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createChannel, createClient, createServer, type Server } from '@switchyard/grpc';
import { Echo } from './demo/echo.js';

const folder = await mkdtemp(join(tmpdir(), 'switchyard-'));

const servers: Server[] = [];
const addresses: string[] = [];
for (const wanted of ['inproc:echo', `shm:${folder}/shm.sock`, `unix:${folder}/http2.sock`, 'tcp:127.0.0.1:0']) {
  const server = createServer();
  const { address } = await server.listen(wanted);
  server.addService(Echo, { unary: () => ({ text: address }) });
  servers.push(server);
  addresses.push(address);
}

const channel = createChannel(addresses, { balancer: 'round_robin' });
const client = createClient(Echo, channel);

// Calls begin as soon as one server is connected, and the others join in as they become ready.
const heardFrom = new Set<string>();
const signal = AbortSignal.timeout(30_000);
while (heardFrom.size < addresses.length) heardFrom.add((await client.unary({}, { signal })).text);

const tally = new Map(addresses.map((address) => [address, 0]));
for (let i = 0; i < 100; i++) {
  const { text } = await client.unary({});
  tally.set(text, (tally.get(text) ?? 0) + 1);
}
for (const [address, calls] of tally) console.log(`${calls} calls went to ${address}`);

await channel.shutdown();
await Promise.all(servers.map((server) => server.shutdown()));
await rm(folder, { recursive: true });
