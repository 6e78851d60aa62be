// One service and one client over every built-in transport. Only the address changes.
import { deepStrictEqual } from 'node:assert';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { type Client, createChannel, createClient, tls } from '@switchyard/grpc';
import { compile, makeCertificates } from '@switchyard/tooling';
import { createEchoServer, Echo } from './echo.js';
import type { Wanted } from './server.js';

type EchoClient = Client<typeof Echo.methods>;

const TIMING_MS = 350;

/** Gives the names of the calls that it made. */
async function callEachShape(client: EchoClient, canStreamRequests: boolean): Promise<string> {
  const replies: unknown[] = [(await client.unary({ text: 'hello' })).text];
  for await (const note of client.down({ n: 3 })) replies.push(note.n);
  deepStrictEqual(replies.splice(0), ['hello', 1, 2, 3]);
  if (!canStreamRequests) return 'unary, down';
  replies.push((await client.up([{ n: 20 }, { n: 22 }])).n);
  for await (const note of client.bidi([{ text: 'a' }, { text: 'b' }])) replies.push(note.text);
  deepStrictEqual(replies, [42, 'A', 'B']);
  return 'unary, down, up, bidi';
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
const isLinux = process.platform === 'linux';
if (!isLinux) console.log('unix-abstract: and shm: need Linux, so they are left out.');
const addresses = [
  'tcp:127.0.0.1:0',
  `unix:${join(tmpdir(), name)}.sock`,
  ...(isLinux ? [`unix-abstract:${name}`, `shm:${name}`] : []),
  'web:http://127.0.0.1:0',
  'ws://127.0.0.1:0',
  'wss://127.0.0.1:0',
];
const { ca, server: identity } = makeCertificates();

const program = await compile(new URL('./server.ts', import.meta.url));
const [child, thread, server] = [fork(program), new Worker(program), createEchoServer()];
child.send({ addresses, identity } satisfies Wanted);
thread.postMessage({ addresses: [`worker:${name}`] } satisfies Wanted);
const [[inChild], [inThread]] = await Promise.all([once(child, 'message'), once(thread, 'message')]);
const places: Record<string, string[]> = {
  'another process': inChild,
  'another thread': inThread,
  'this thread': [(await server.listen(`inproc:${name}`)).address],
};

const width = Math.max(...Object.values(places).flatMap((all) => all.map(({ length }) => length)));
const print = (address: string, where: string, shapes: string, trip: string): void =>
  console.log(`${address.padEnd(width)}  ${where.padEnd(15)}  ${shapes.padEnd(21)}  ${trip.padStart(10)}`);

print('Address', 'Server', 'Calls', 'Round trip');
for (const [where, served] of Object.entries(places)) {
  for (const address of served) {
    const channel = createChannel(address, address.startsWith('wss:') ? { credentials: tls({ ca }) } : {});
    const client = createClient(Echo, channel);
    // gRPC-Web carries one request for each call.
    const shapes = await callEachShape(client, !address.startsWith('web:'));
    await warmUp(client);
    print(address, where, shapes, `${(await medianRoundTripMicros(client)).toFixed(1)} µs`);
    await channel.shutdown();
  }
}

child.disconnect();
await thread.terminate();
await server.shutdown();
