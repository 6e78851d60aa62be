import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { tls } from '@switchyard/core';
import { compile, makeCertificates } from '@switchyard/tooling';
import { expect, onTestFinished, test, vi } from 'vitest';
import { serve } from './harness.js';
import { PREFACE, settings } from './wire/frames.js';

const program = await compile(new URL('programs/interrupted.ts', import.meta.url));

function start(role, options) {
  const child = fork(program, [role], { execArgv: [], ...options });
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

/** A server that has stopped just after accepting `socket`. */
async function frozenServer(options) {
  const child = start('frozen-server', options);
  const [address] = await once(child, 'message');
  const socket = connect(Number(address.split(':')[1]), '127.0.0.1').on('error', () => {});
  onTestFinished(() => void socket.destroy());
  await vi.waitUntil(() => /\) T /.test(readFileSync(`/proc/${child.pid}/stat`, 'utf8')), { timeout: 30_000 });
  return { child, socket };
}

const onLinux = test.runIf(process.platform === 'linux');

onLinux('a server that was frozen for longer than a handshake may take still answers', async () => {
  const { child, socket } = await frozenServer();
  socket.write(Buffer.concat([PREFACE, settings()]));
  await sleep(250);
  child.kill('SIGCONT');
  await new Promise((resolve) => socket.on('data', resolve).on('close', resolve));
  expect(socket.bytesRead).toBeGreaterThan(0);
});

onLinux('it still gives up on a silent client, and its debug log says so', async () => {
  const { child } = await frozenServer({ silent: true, env: { ...process.env, NODE_DEBUG: 'switchyard' } });
  child.kill('SIGCONT');
  let log = '';
  for await (const chunk of child.stderr) {
    log += chunk;
    if (log.includes('handshakeTimeoutMs')) break;
  }
  expect(log).toMatch(/server#\d+ could not accept a connection from port:127.0.0.1:\d+: UNAVAILABLE no handshake/);
});

test('dialling succeeds, or fails, while process.nextTick is faked', async () => {
  const { ca, server } = makeCertificates();
  const folder = await mkdtemp(join(tmpdir(), 'switchyard-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const cases = [
    { address: (await serve()).address },
    { address: (await serve({ credentials: tls(server) })).address, ca },
    { address: (await serve({ address: `unix:${folder}/plain` })).address },
    { address: (await serve({ address: `unix:${folder}/secure`, credentials: tls(server) })).address, ca },
  ];
  const child = start('fake-tick');
  child.send([
    ...cases,
    { address: `unix:${folder}/nobody` },
    { address: cases[1].address, ca: makeCertificates().ca },
  ]);
  const [states] = await once(child, 'message');
  expect(states).toEqual([...cases.map(() => 'READY'), 'TRANSIENT_FAILURE', 'TRANSIENT_FAILURE']);
});
