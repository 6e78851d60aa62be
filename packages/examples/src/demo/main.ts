// One service and one client over every built-in transport. Only the address changes.
import { deepStrictEqual } from 'node:assert';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Client, createChannel, createClient } from '@switchyard/grpc';
import { compile } from '@switchyard/tooling';
import { createEchoServer, Echo } from './echo.js';

type EchoClient = Client<typeof Echo.methods>;

const TIMING_MS = 600;

async function callAllShapes(client: EchoClient): Promise<void> {
  const replies: unknown[] = [(await client.unary({ text: 'hello' })).text];
  for await (const note of client.down({ n: 3 })) replies.push(note.n);
  replies.push((await client.up([{ n: 20 }, { n: 22 }])).n);
  for await (const note of client.bidi([{ text: 'a' }, { text: 'b' }])) replies.push(note.text);
  deepStrictEqual(replies, ['hello', 1, 2, 3, 42, 'A', 'B']);
}

/** The first thousands of calls run in the interpreter, several times slower. */
async function warmUp(client: EchoClient): Promise<void> {
  for (const end = performance.now() + TIMING_MS; performance.now() < end; ) {
    await Promise.all(Array.from({ length: 16 }, () => client.unary({ text: 'hello' })));
  }
}

async function medianRoundTripMicros(client: EchoClient): Promise<number> {
  const trips: number[] = [];
  for (const end = performance.now() + TIMING_MS; performance.now() < end; ) {
    const start = performance.now();
    await client.unary({ text: 'hello' });
    trips.push(performance.now() - start);
  }
  return 1000 * (trips.sort((a, b) => a - b)[trips.length >> 1] as number);
}

const name = `switchyard-demo-${process.pid}`;
const wanted = ['tcp:127.0.0.1:0', `unix:${join(tmpdir(), name)}.sock`];
if (process.platform === 'linux') wanted.push(`shm:${name}`);
else console.log('shm: needs Linux, so it is left out.');

const child = fork(await compile(new URL('./server.ts', import.meta.url)), wanted);
const [elsewhere] = (await once(child, 'message')) as [string[]];
const server = createEchoServer();
const here = (await server.listen(`inproc:${name}`)).address;

const addresses = [...elsewhere, here];
const width = Math.max(...addresses.map(({ length }) => length));
const print = (address: string, where: string, shapes: string, trip: string): void =>
  console.log(`${address.padEnd(width)}  ${where.padEnd(15)}  ${shapes.padEnd(23)}  ${trip.padStart(10)}`);

print('Address', 'Server', 'Calls', 'Round trip');
for (const address of addresses) {
  const channel = createChannel(address);
  const client = createClient(Echo, channel);
  await callAllShapes(client);
  await warmUp(client);
  const micros = await medianRoundTripMicros(client);
  print(
    address,
    address === here ? 'this process' : 'another process',
    'unary, down, up, bidi',
    `${micros.toFixed(1)} µs`,
  );
  await channel.shutdown();
}

child.disconnect();
await server.shutdown();
