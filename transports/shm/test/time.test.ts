import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { compile } from '@switchyard/tooling';
import { expect, onTestFinished, test, vi } from 'vitest';
import { countDescriptors, kill, newAddress } from './support/ends.js';
import { connect, eventually, expectEcho, HELLO, newFolder, serve, spawnPeer } from './support/fixtures.js';
import { dialSocket, hello } from './support/scripted-peer.js';

test("calls work under vitest's fake timers and after them, and skipping ahead ends no handshake", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const { address } = await serve();
  const early = await dialSocket(address);
  const { client } = connect(address);
  expect(await client.echo(HELLO)).toEqual(HELLO);
  await vi.advanceTimersByTimeAsync(60_000);
  early.send(hello());
  const [answer] = await once(early.stream.resume(), 'data');
  expect(answer.readUInt32LE(8)).toBe(1);
  vi.useRealTimers();
  expect(await client.echo(HELLO)).toEqual(HELLO);
  await expectEcho(address);
});

test("first calls, failures and closing work under node:test's fake timers, with process.nextTick faked too", async () => {
  const path = `${newFolder()}/stale.sock`;
  await kill(await spawnPeer({ role: 'serve', address: `shm:${path}` }));
  const program = await compile(new URL('./programs/stopped-clock.ts', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [program, path], { timeout: 20_000 });
  expect(JSON.parse(stdout)).toEqual({
    small: 1,
    large: 1_000_000,
    replacedFile: 1,
    nobody: expect.stringMatching(/UNAVAILABLE.*no server is listening/),
    taken: expect.stringMatching(/in use by another server/),
    serverGone: expect.stringMatching(/UNAVAILABLE/),
    oldChannel: 1,
    newChannel: 1,
  });
});

test('a server that is frozen for longer than its handshakeTimeoutMs still takes the greeting', async () => {
  const address = newAddress();
  const handshakeTimeoutMs = 2000;
  const server = await spawnPeer({ role: 'serve', address, shm: { handshakeTimeoutMs } });
  const atRest = countDescriptors(server.pid);
  const socket = await dialSocket(address);
  await eventually(() => {
    expect(countDescriptors(server.pid)).toBe(atRest + 1);
    expect(readFileSync(`/proc/${server.pid}/status`, 'utf8')).toMatch(/sleeping/);
  });
  server.kill('SIGSTOP');
  await sleep(handshakeTimeoutMs + 50);
  server.kill('SIGCONT');
  // As from a client that was frozen too, the greeting comes only once the server has been through its timers.
  await expectEcho(address);
  socket.send(hello());
  const [answer] = await once(socket.stream.resume(), 'data');
  expect(answer.readUInt32LE(8)).toBe(1);
});
