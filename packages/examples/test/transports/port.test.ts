import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { MessageChannel, Worker } from 'node:worker_threads';
import { Code, createChannel, createClient, createRegistry } from '@switchyard/grpc';
import { conformanceCases } from '@switchyard/grpc/conformance';
import { compile } from '@switchyard/tooling';
import { describe, expect, onTestFinished, test } from 'vitest';
import provider, { conformance, portTransport } from '../../src/transports/port.js';
import { Where } from './where.js';

describe('conformance', () => {
  const subject = { provider, ...conformance };
  for (const { name, skip, run } of conformanceCases(subject)) test(name, { skip: Boolean(skip) }, run);
});

test('a call reaches a server in a worker thread, and fails when the worker dies', async () => {
  const { port1, port2: door } = new MessageChannel();
  const program = await compile(new URL('./port-worker.ts', import.meta.url));
  const worker = new Worker(program, { workerData: door, transferList: [door] });
  const channel = createChannel('port:where', { registry: createRegistry([portTransport(port1)]) });
  onTestFinished(() => Promise.all([channel.close(), worker.terminate()]).then(() => {}));
  await once(worker, 'message');

  const client = createClient(Where, channel);
  expect(await client.ask('')).toEqual({ pid: process.pid, threadId: worker.threadId });
  await expect(client.ask('exit')).rejects.toMatchObject({ code: Code.UNAVAILABLE });
});

test('the tutorial is one file of under 200 lines, which uses public exports only', () => {
  const source = readFileSync(new URL('../../src/transports/port.ts', import.meta.url), 'utf8');
  expect(source.split('\n').length).toBeLessThan(200);
  const imported = new Set([...source.matchAll(/ from '(.*)'/g)].map(([, name]) => name));
  expect(imported).toEqual(new Set(['node:worker_threads', '@switchyard/grpc/transport']));
});
