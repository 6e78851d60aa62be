import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { compile } from '@switchyard/tooling';
import { expect, it } from 'vitest';

it('the demo calls all four shapes on every transport, and exits by itself', async () => {
  const program = await compile(new URL('../src/demo/main.ts', import.meta.url));
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [program]);
  const rows = [...stdout.matchAll(/^(\w+):\S+ +(\w+) process +unary, down, up, bidi +\d+\.\d µs$/gm)];
  expect(rows.map(([, type, where]) => `${type} in ${where}`)).toEqual([
    'tcp in another',
    'unix in another',
    'shm in another',
    'inproc in this',
  ]);
  expect(stderr).toBe('');
});
