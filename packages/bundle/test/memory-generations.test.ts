import { compile, outputOf } from '@switchyard/tooling';
import { expect, test } from 'vitest';

const program = await compile(new URL('./programs/after-a-crowd.ts', import.meta.url));

// One literal that V8 makes in the old generation takes 1,700 bytes or more of each call there.
test.each([
  ['inproc:crowd', 'unary'],
  ['tcp:127.0.0.1:0', 'intercepted'],
  [`shm:crowd-${process.pid}`, 'stream'],
  ['ws://127.0.0.1:0', 'unary'],
])('calls die young, even after a crowd of them has waited (%s, %s)', async (address, kind) => {
  const flags = ['--min-semi-space-size=16', '--max-semi-space-size=16'];
  const output = await outputOf(process.execPath, [...flags, program, address, kind], process.cwd(), 55_000);
  expect(Number.parseInt(output, 10)).toBeLessThan(1000);
});
