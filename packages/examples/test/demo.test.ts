import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { createDefaultRegistry } from '@switchyard/grpc';
import { compile } from '@switchyard/tooling';
import { expect, it } from 'vitest';

it('the demo calls over every transport of the default registry, and exits by itself', async () => {
  const program = await compile(new URL('../src/demo/main.ts', import.meta.url));
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [program]);
  const rows = [...stdout.matchAll(/^([\w-]+):\S+ +(\w+ \w+) +(\w.*\w) +\d+\.\d µs$/gm)];
  const places = { inproc: 'this thread', worker: 'another thread' };
  const expected = createDefaultRegistry().providers.map(({ type }) => [
    type,
    places[type] ?? 'another process',
    type === 'web' ? 'unary, down' : 'unary, down, up, bidi',
  ]);
  expect(rows.map((row) => row.slice(1)).sort()).toEqual(expected.sort());
  expect(stderr).toBe('');
});
