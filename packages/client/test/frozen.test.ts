import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { createDefaultRegistry } from '@switchyard/grpc';
import { compile } from '@switchyard/tooling';
import { expect, onTestFinished, test } from 'vitest';
import { dial, serve } from './support/echo.js';

const program = await compile(new URL('programs/relay.ts', import.meta.url));
const registry = createDefaultRegistry();
const FREEZE_MS = 600;

test.each([
  ['closes', undefined],
  ['forgets', { intervalMs: FREEZE_MS - 50 }],
])('a call from a timer succeeds once, after a freeze in which a relay %s the connection', async (act, keepalive) => {
  const handled = [];
  const unary = (note) => handled.push(note.n) && note;
  const { address } = await serve({ unary }, { registry, address: 'tcp:127.0.0.1:0' });
  const relay = new Worker(program, { workerData: { port: Number(address.split(':').at(-1)) } });
  onTestFinished(() => relay.terminate());
  const [port] = await once(relay, 'message');
  const { client } = dial(`tcp:127.0.0.1:${port}`, { registry, keepalive });
  await client.unary({ n: 1 });

  const reply = await new Promise((resolve) => {
    setTimeout(() => {
      const done = new Int32Array(new SharedArrayBuffer(4));
      relay.postMessage({ act, done });
      Atomics.wait(done, 0, 0);
      Atomics.wait(done, 0, 1, FREEZE_MS);
      resolve(client.unary({ n: 2 }));
    });
  });
  expect(reply.n).toBe(2);
  expect(handled).toEqual([1, 2]);
});
