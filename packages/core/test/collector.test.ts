import { compile, outputOf } from '@switchyard/tooling';
import { test } from 'vitest';

const program = await compile(new URL('./programs/large-buffers.ts', import.meta.url));

/** Resolves only if the program ends by itself. */
async function addedMib(heapMib: number, ...args: string[]): Promise<number> {
  const flags = ['--expose-gc', `--max-old-space-size=${heapMib}`];
  return Number(await outputOf(process.execPath, [...flags, program, ...args], process.cwd(), 25_000));
}

test('fillers are few, hold no process, and are let go once the buffers stop', { timeout: 30_000 }, async ({
  expect,
}) => {
  const added = await addedMib(1024, 'heavy', 'wait');
  expect(added).toBeGreaterThan(2);
  expect(added).toBeLessThan(20);
});

test('a flow that moves much between frequent collections gets fillers too', { timeout: 30_000 }, async ({
  expect,
}) => {
  expect(await addedMib(1024, 'heavy', 'quick')).toBeGreaterThan(2);
});

test('a heap with a low limit gets no fillers', { timeout: 30_000 }, async ({ expect }) => {
  expect(await addedMib(32, 'heavy')).toBeLessThan(1);
});

test('nor does one that is too small for V8 to watch', { timeout: 30_000 }, async ({ expect }) => {
  expect(await addedMib(1024)).toBeLessThan(1);
});
