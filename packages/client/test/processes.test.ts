import { execFile, fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { createDefaultRegistry } from '@switchyard/grpc';
import { compile } from '@switchyard/tooling';
import { expect, onTestFinished, test, vi } from 'vitest';
import { dial, serve } from './support/echo.js';

const program = await compile(new URL('programs/peer.ts', import.meta.url));
const registry = createDefaultRegistry();

async function socketAddress(type) {
  const folder = await mkdtemp(join(tmpdir(), 'switchyard-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  return `${type}:${join(folder, 'app.sock')}`;
}

async function startServer(wanted) {
  const child = fork(program, ['serve', wanted], { execArgv: [] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [address] = await once(child, 'message');
  async function stop() {
    child.kill('SIGTERM');
    const [handled] = await once(child, 'message');
    return handled;
  }
  return { address, pid: String(child.pid), stop };
}

test('a rolling restart of three servers under load loses no call and runs none twice, with no retry policy', async () => {
  const wanted = ['tcp:127.0.0.1:0', await socketAddress('unix'), await socketAddress('shm')];
  const servers = await Promise.all(wanted.map(startServer));
  const addresses = servers.map(({ address }) => address);
  const backoff = { initialMs: 20, maxMs: 50 };
  const clients = ['round_robin', 'pick_first'].map(
    (balancer) => dial(addresses, { registry, balancer, backoff }).client,
  );

  const answeredBy = new Set();
  const failures = [];
  let made = 0;
  let isRunning = true;
  async function load(client) {
    while (isRunning) {
      await client.unary({ n: made++ }).then(
        ({ text }) => answeredBy.add(text),
        ({ message }) => failures.push(message),
      );
    }
  }
  const loops = Array.from({ length: 8 }, (_, i) => load(clients[i % 2]));
  const inService = ({ pid }) => vi.waitUntil(() => answeredBy.has(pid), { timeout: 30_000, interval: 5 });

  const handled = [];
  try {
    await Promise.all(servers.map(inService));
    for (const [i, old] of servers.entries()) {
      handled.push(await old.stop());
      servers[i] = await startServer(old.address);
      await inService(servers[i]);
    }
  } finally {
    isRunning = false;
  }
  await Promise.all(loops);
  handled.push(...(await Promise.all(servers.map(({ stop }) => stop()))));

  expect(failures).toEqual([]);
  expect(handled.flat().sort((a, b) => a - b)).toEqual(Array.from({ length: made }, (_, n) => n));
});

test('a process that is frozen for longer than the connect timeout finishes its handshake', async () => {
  const { address, pid } = await startServer('tcp:127.0.0.1:0');
  const reply = dial(address, { registry, connectTimeoutMs: 1500 }).client.unary({});
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1600);
  expect((await reply).text).toBe(pid);
});

test.each(['tcp', 'shm'])('a process with an unclosed %s: channel waits for its call and then exits', async (type) => {
  const wanted = type === 'tcp' ? 'tcp:127.0.0.1:0' : await socketAddress(type);
  const { address } = await serve({ unary: (note) => sleep(20, note) }, { registry, address: wanted });
  const env = { ...process.env, NODE_DEBUG: 'switchyard' };
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [program, 'call', address], { env });
  expect(stdout).toBe('private words\n');

  // The debug log ties channel, connection and call together, and shows nothing that they carried.
  const [, channel, connection] = /(channel#\d+) (connection#\d+) connection-open/.exec(stderr);
  const [, call] = RegExp(`${channel} (call#\\d+) started /demo.Echo/Unary`).exec(stderr);
  expect(stderr).toMatch(RegExp(`${channel} ${call} attempt#\\d+ sent on ${connection}\n`));
  expect(stderr).toContain(`${channel} ${call} ended OK`);
  expect(stderr).not.toMatch(/secret|private/);
});
