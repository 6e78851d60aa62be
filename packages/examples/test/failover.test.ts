import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { compile } from '@switchyard/tooling';
import { expect, test } from 'vitest';

test('a channel prefers shm:, moves to tcp: when that server is killed, and loses no call', async () => {
  const program = await compile(new URL('../src/failover.ts', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [program]);
  expect(stdout).toMatch(/^\d+ calls were answered over shm\n\d+ calls were answered over tcp\n\d+ were sent again\n$/);
  const [overShm, overTcp, repeated] = stdout.match(/\d+/g).map(Number);
  expect(overShm + overTcp).toBe(2000);
  expect(overShm).toBeGreaterThan(900);
  expect(repeated).toBeGreaterThan(0);
});
