// What the tests run briefly, and programs/torture.ts at length.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { Code } from '@switchyard/core';
import type { ShmOptions } from '../../src/index.js';
import { channelTo, countMappings, kill, newAddress, serveAt, startPeer } from './ends.js';
import { handlers, runTraffic, seeded, type Tally, TIGHT } from './traffic.js';

const PATIENCE_MS = 30_000;

async function until(isDone: () => boolean, what: string): Promise<void> {
  const deadline = performance.now() + PATIENCE_MS;
  while (!isDone()) {
    assert(performance.now() < deadline, `still waiting until ${what}`);
    await sleep(1);
  }
}

/** Checked traffic with a server in another process, after which neither side has anything mapped. */
export async function exchange(program: string, shm: ShmOptions, seed: number, messages: number) {
  const address = newAddress();
  const server = await startPeer(program, { role: 'serve', address, shm, borrowMessages: seed % 2 === 0 });
  const channel = channelTo(address, { shm });
  try {
    const totals = await runTraffic(channel, seed, messages);
    await channel.shutdown();
    await until(() => countMappings() + countMappings(server.pid) === 0, 'both sides have unmapped');
    return totals;
  } finally {
    await channel.close();
    await kill(server);
  }
}

/** Each server is killed amid traffic, and the next takes over its address and its channel. */
export async function killServers(program: string, address: string, seed: number, kills: number): Promise<void> {
  const random = seeded(seed);
  const channel = channelTo(address, { backoff: { initialMs: 5, maxMs: 5 } });
  try {
    for (let round = 0; round < kills; round++) {
      const server = await startPeer(program, { role: 'serve', address, shm: TIGHT });
      let repliesLeft = 1 + random(300);
      try {
        await channel.waitForReady({ timeoutMs: PATIENCE_MS });
        const traffic = runTraffic(channel, random(2 ** 30), Number.POSITIVE_INFINITY, () => {
          if (--repliesLeft === 0) server.kill('SIGKILL');
        });
        const { errors } = await traffic.then(assert.fail, (error) => error);
        for (const error of errors) assert(error.code === Code.UNAVAILABLE, error);
        assert(repliesLeft <= 0, errors[0]);
      } finally {
        assert.equal(await kill(server), 'SIGKILL');
      }
      await until(() => countMappings() === 0, 'the client has unmapped');
    }
  } finally {
    await channel.close();
  }
}

/** Each client is killed amid traffic. Its handlers must end, having seen no wrong or partial message. */
export async function killClients(program: string, seed: number, kills: number): Promise<void> {
  const random = seeded(seed);
  const address = newAddress();
  const tally: Tally = { running: 0, checked: 0, faults: [] };
  const server = await serveAt(address, { shm: TIGHT, handlers: handlers(tally), borrowMessages: true });
  try {
    for (let round = 0; round < kills; round++) {
      const target = tally.checked + 1 + random(300);
      const client = await startPeer(program, { role: 'load', address, seed: random(2 ** 30) });
      try {
        await until(() => tally.checked >= target, 'the client has sent enough');
      } finally {
        assert.equal(await kill(client), 'SIGKILL');
      }
      await until(() => tally.running === 0 && countMappings() === 0, 'the handlers have ended and all is unmapped');
      assert.deepEqual(tally.faults, []);
    }
  } finally {
    await server.close();
  }
}
