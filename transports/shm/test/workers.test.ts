import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Code } from '@switchyard/core';
import { expect, onTestFinished, test } from 'vitest';
import { countMappings, newAddress, type Role, residentKib } from './support/ends.js';
import { connect, eventually, expectEcho, peerProgram, serve } from './support/fixtures.js';
import { handlers, runTraffic, type Tally, TIGHT } from './support/traffic.js';

async function startWorker(workerData: Role): Promise<Worker> {
  const worker = new Worker(await peerProgram(), { workerData, execArgv: [] });
  onTestFinished(async () => void (await worker.terminate()));
  await once(worker, 'message');
  return worker;
}

test('a worker serves the main thread, and both unmap when the channel shuts down', async () => {
  const address = newAddress();
  await startWorker({ role: 'serve', address, shm: TIGHT });
  const { channel } = connect(address);
  await runTraffic(channel, 1, 300);
  expect(countMappings()).toBe(2);
  expect(residentKib()).toBeGreaterThan(0);
  await channel.shutdown();
  await eventually(() => expect(countMappings()).toBe(0));
});

test('a serving worker that is terminated fails its calls, and frees its address and its pages', async () => {
  const address = newAddress();
  const worker = await startWorker({ role: 'serve', address });
  let replies = 0;
  const traffic = runTraffic(connect(address).channel, 2, Number.POSITIVE_INFINITY, () => {
    if (++replies === 200) worker.terminate();
  });
  const { errors } = await traffic.catch((error) => error);
  expect(new Set(errors.map(({ code }) => code))).toEqual(new Set([Code.UNAVAILABLE]));
  await worker.terminate();
  await eventually(() => expect(residentKib()).toBe(0));
  await serve({}, address);
  await expectEcho(address);
});

test('a calling worker that is terminated has its handlers cancelled, and frees its pages', async () => {
  const tally: Tally = { running: 0, checked: 0, faults: [] };
  const { address } = await serve({ handlers: handlers(tally) });
  const worker = await startWorker({ role: 'load', address });
  await eventually(() => expect(tally.checked).toBeGreaterThan(200));
  await worker.terminate();
  await eventually(() => expect([tally.running, tally.faults, residentKib()]).toEqual([0, [], 0]));
  await expectEcho(address);
});

test('nothing stays mapped when the workers at both ends are terminated', async () => {
  const address = newAddress();
  const workers = [await startWorker({ role: 'serve', address }), await startWorker({ role: 'load', address })];
  expect(countMappings()).toBe(2);
  await Promise.all(workers.map((worker) => worker.terminate()));
  await eventually(() => expect(countMappings()).toBe(0));
});
