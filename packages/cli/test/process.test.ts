import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { compile } from '@switchyard/tooling';
import { expect, onTestFinished, test } from 'vitest';
import { startShop } from './support/shop.js';

const bin = await compile(new URL('../src/bin.ts', import.meta.url));

async function launch(command: (address: string) => string[]) {
  const { address } = await startShop({ address: 'tcp:127.0.0.1:0' });
  const child = spawn(process.execPath, [bin, ...command(address)]);
  onTestFinished(() => void child.kill('SIGKILL'));
  const ended = Promise.all([once(child, 'exit'), text(child.stderr)]).then(([[code], stderr]) => ({ code, stderr }));
  return { child, ended };
}

test('exits when the call ends, though standard input is still open', async () => {
  const { child, ended } = await launch((address) => ['call', address, 'shop.Orders/Chat']);
  child.stdin.write('{"n": 1}\n{"text": "bye"}\n');
  expect(await text(child.stdout)).toBe('{"n":1}\n');
  expect(await ended).toEqual({ code: 0, stderr: '' });
});

test('exits with the code of a status', async () => {
  const { ended } = await launch((address) => ['health', address, 'no.Such']);
  expect(await ended).toEqual({ code: 69, stderr: expect.stringMatching(/^error: NOT_FOUND: .*\n$/) });
});

test('stops quietly when its reader has had enough', async () => {
  const { child, ended } = await launch((address) => ['call', address, 'shop.Orders/Count', '-d', '{"n": 2000000000}']);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await ended).toEqual({ code: 0, stderr: '' });
});

test('a proxy ends cleanly on SIGTERM', async () => {
  const { child, ended } = await launch((address) => ['proxy', 'tcp:127.0.0.1:0', address]);
  await once(child.stdout, 'data');
  child.kill('SIGTERM');
  expect(await ended).toEqual({ code: 0, stderr: '' });
});
