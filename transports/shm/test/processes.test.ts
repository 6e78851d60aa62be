import { execFile } from 'node:child_process';
import { readFileSync, readlinkSync } from 'node:fs';
import { promisify } from 'node:util';
import { Code } from '@switchyard/core';
import { compile } from '@switchyard/tooling';
import { describe, expect, test } from 'vitest';
import { kill, newAddress } from './support/ends.js';
import {
  connect,
  eventually,
  expectEcho,
  failure,
  forbidLeaks,
  HELLO,
  newFolder,
  peerProgram,
  serve,
  spawnPeer,
} from './support/fixtures.js';
import { exchange, killClients, killServers } from './support/ordeals.js';
import { Raw } from './support/service.js';
import { noise, TIGHT } from './support/traffic.js';

forbidLeaks();

const TEN_MESSAGES = Array.from({ length: 10 }, (_, i) => noise(100, i));

describe('messages of random sizes on many streams, with pauses and cancels', () => {
  test.each([
    ['default options', {}, 1],
    ['small rings and areas', TIGHT, 2],
    ['the smallest ring, no areas and no polling', { ringBytes: 4096, areaBytes: 0, pollMicros: 0 }, 3],
  ])('arrive whole and in order with %s', async (_, shm, seed) => {
    const totals = await exchange(await peerProgram(), shm, seed, 1000);
    expect(totals.cancelled).toBeGreaterThan(0);
    expect(totals.bytes).toBeGreaterThan(5_000_000);
  });
});

describe('a peer that is killed', () => {
  test('as a server fails its calls, and leaves its socket file to the next', async () => {
    await killServers(await peerProgram(), `shm:${newFolder()}/a.sock`, 4, 3);
  });

  test('as a client has its handlers cancelled', async () => {
    await killClients(await peerProgram(), 5, 3);
  });

  test('as a server still delivers what it had published, and no partial message', async () => {
    const address = newAddress();
    await spawnPeer({ role: 'serve', address, shm: { ringBytes: 4096, areaBytes: 0 } });
    const replies: Buffer[] = [];
    const read = async () => {
      for await (const reply of connect(address).client.bidi([])) replies.push(reply);
    };
    await expect(read()).rejects.toMatchObject(failure(Code.UNAVAILABLE, /connection to the server .* was lost/));
    expect(replies).toEqual(TEN_MESSAGES);
  });

  test('as a client still delivers what it had published, and no clean end', async () => {
    const requests: Buffer[] = [];
    let outcome: unknown;
    const { address } = await serve({
      handlers: {
        async *bidi(stream) {
          yield HELLO;
          try {
            for await (const request of stream) requests.push(request);
          } catch (error) {
            outcome = error;
          }
        },
      },
    });
    await spawnPeer({ role: 'last-words', address });
    await eventually(() => expect(outcome).toMatchObject({ code: Code.CANCELLED }));
    expect(requests).toEqual(TEN_MESSAGES);
  });
});

test('a server that hangs keeps its addresses and is noticed by keepalive; once killed, it frees them', async () => {
  await Promise.all(
    [newAddress(), `shm:${newFolder()}/a.sock`].map(async (address) => {
      const child = await spawnPeer({ role: 'serve', address });
      const { channel } = connect(address, { keepalive: { intervalMs: 20, timeoutMs: 50 } });
      await channel.waitForReady();
      child.kill('SIGSTOP');
      const call = channel.openCall(Raw.methods.mirror);
      await expect(call.read()).rejects.toMatchObject(failure(Code.UNAVAILABLE, /keepalive/));
      await expect(serve({}, address)).rejects.toMatchObject({ code: 'EADDRINUSE' });
      await kill(child);
      await serve({}, address);
      await expectEcho(address);
    }),
  );
});

test('an idle connection lets its process sleep', async () => {
  const address = newAddress();
  const { pid } = await spawnPeer({ role: 'serve', address });
  const { channel, client } = connect(address);
  for (let i = 0; i < 20; i++) await client.echo(HELLO);
  await eventually(() => {
    // The system call in which the process is blocked must be epoll's, and its timeout far too long for polling.
    const [, fd, , , timeout] = readFileSync(`/proc/${pid}/syscall`, 'utf8').split(' ');
    expect(readlinkSync(`/proc/${pid}/fd/${Number(fd)}`)).toContain('eventpoll');
    expect(Number(BigInt.asUintN(32, BigInt(timeout)))).toBeGreaterThan(1000);
  });
  expect(channel.state).toBe('READY');
});

test('running out of descriptors at any step is an error at connect, and the next connection works', async () => {
  const { address } = await serve();
  const program = await compile(new URL('./programs/starved.ts', import.meta.url));
  const command = ['-c', 'ulimit -n 64 && exec "$@"', 'sh', process.execPath, program, address];
  const { stdout } = await promisify(execFile)('/bin/sh', command);
  expect(JSON.parse(stdout)).toEqual({
    firstUse: expect.stringMatching(/UNAVAILABLE.*connect to \S+ there are no file descriptors left/),
    clientSocket: expect.stringMatching(/UNAVAILABLE.*no file descriptors left.*ulimit -n/),
    clientMemory: expect.stringMatching(/UNAVAILABLE.*no file descriptors left/),
    serverSocket: expect.stringMatching(/UNAVAILABLE.*hung up.*out of file descriptors/),
    serverMemory: expect.stringMatching(/UNAVAILABLE.*the server refused: there are no file descriptors left/),
    afterwards: 'ok',
  });
});

test.runIf(process.geteuid?.() === 0)('a real second user is served only when both sides allow it', async () => {
  const uid = 54_321;
  const [wary, open] = [newAddress(), newAddress()];
  await Promise.all([
    spawnPeer({ role: 'serve', address: wary, uid }),
    spawnPeer({ role: 'serve', address: open, uid, shm: { allowedClientUids: [0] } }),
  ]);
  const trusting = { shm: { allowedServerUids: [uid] } };
  await expect(connect(open).client.echo(HELLO)).rejects.toThrow(/another user, uid 54321/);
  await expect(connect(wary, trusting).client.echo(HELLO)).rejects.toThrow(/uid 0 may not connect/);
  await expectEcho(open, trusting);

  let peer: unknown;
  const bidi = (_: unknown, context: { peer: { process?: unknown } }) => {
    peer = context.peer.process;
    return [];
  };
  const { address } = await serve({ shm: { allowedClientUids: [uid] }, handlers: { bidi } });
  const { pid } = await spawnPeer({ role: 'last-words', address, uid, shm: { allowedServerUids: [0] } });
  await eventually(() => expect(peer).toEqual({ pid, uid, gid: uid + 1 }));
});
