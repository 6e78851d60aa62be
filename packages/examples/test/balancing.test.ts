import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { compile } from '@switchyard/tooling';
import { expect, test } from 'vitest';

test('one round_robin channel spreads calls evenly over inproc, shm, unix and tcp', async () => {
  const program = await compile(new URL('../src/balancing.ts', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [program]);
  expect(stdout.match(/^\d+ calls went to \w+/gm)).toEqual(
    ['inproc', 'shm', 'unix', 'tcp'].map((type) => `25 calls went to ${type}`),
  );
});
