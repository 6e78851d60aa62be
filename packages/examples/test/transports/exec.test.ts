import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Code, createChannel, createClient, createRegistry } from '@switchyard/grpc';
import { conformanceCases, relaySocket } from '@switchyard/grpc/conformance';
import { createDuplexTransport } from '@switchyard/grpc/transport';
import { compile } from '@switchyard/tooling';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import exec, { overStdio } from '../../src/transports/exec.js';
import { serveWhere, Where } from './where.js';

// The suite holds both ends of each call, so every child hands its standard streams back through a socket.
describe('conformance', () => {
  const folder = mkdtempSync(join(tmpdir(), 'exec-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const bridge = fileURLToPath(new URL('./bridge.cjs', import.meta.url));
  const addressOf = (path) => `exec:"${process.execPath}" "${bridge}" "${path}"`;
  const pathOf = (address) => address.split('"').at(-2);
  let names = 0;
  const subject = {
    provider: createDuplexTransport({
      ...overStdio,
      async listen(endpoint, accept) {
        const server = createServer(accept);
        await once(server.listen(pathOf(endpoint)), 'listening');
        return { close: () => server.close() };
      },
    }),
    address: () => addressOf(join(folder, `${++names}.sock`)),
    relay: (address) => relaySocket({ path: pathOf(address) }, addressOf),
  };
  for (const { name, skip, run } of conformanceCases(subject)) test(name, { skip: Boolean(skip) }, run);
});

function dial(command) {
  const channel = createChannel(`exec:${command}`, { registry: createRegistry([exec]), backoff: { initialMs: 10 } });
  onTestFinished(() => channel.close());
  return { channel, client: createClient(Where, channel) };
}

test('a child serves its standard streams, is replaced when it dies, and ends with the channel', async () => {
  const { channel, client } = dial(
    `"${process.execPath}" "${await compile(new URL('./exec-server.ts', import.meta.url))}"`,
  );
  const first = await client.ask('');
  await expect(client.ask('exit')).rejects.toMatchObject({ code: Code.UNAVAILABLE });
  const second = await client.ask('', { waitForReady: true });
  expect(new Set([process.pid, first.pid, second.pid]).size).toBe(3);
  await channel.shutdown();
  await vi.waitFor(() => expect(() => process.kill(second.pid, 0)).toThrow('ESRCH'), { timeout: 30_000 });
});

test('a command that does not exist is UNAVAILABLE', async () => {
  const failure = { code: Code.UNAVAILABLE, message: expect.stringContaining('ENOENT') };
  await expect(dial('./no-such-command').client.ask('')).rejects.toMatchObject(failure);
});

test('listening on a command is refused', async () => {
  await expect(serveWhere(exec, 'exec:cat')).rejects.toThrow('listen on exec:-');
});
