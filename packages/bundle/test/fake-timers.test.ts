import { Code } from '@switchyard/grpc';
import { compile, outputOf } from '@switchyard/tooling';
import { describe, expect, test, vi } from 'vitest';
import { connect, failureOf, gate, serve, TRANSPORTS } from './support/transports.js';

const HELLO = Buffer.from('hello');

test.each(['sinon', 'node:test'])('calls work during and after the fake timers of %s', async (framework) => {
  const program = await compile(new URL('./programs/fake-clock.ts', import.meta.url));
  expect(await outputOf(process.execPath, [program, framework], process.cwd())).toBe('3500011 3500011\n');
});

describe.each(TRANSPORTS)("over %s, under vitest's fake timers", (transport) => {
  test('first calls work, and so do later ones', async () => {
    vi.useFakeTimers();
    const { client, address } = await serve(transport, {});
    expect(await client.unary(HELLO)).toEqual(HELLO);
    vi.useRealTimers();
    expect(await client.unary(HELLO)).toEqual(HELLO);
    expect(await connect(address).client.unary(HELLO)).toEqual(HELLO);
  });

  test('a deadline follows the fake clock, or the real one once that is back', async () => {
    const started = gate();
    const { client } = await serve(transport, { unary: () => started.open() ?? new Promise(() => {}) });
    vi.useFakeTimers();
    const skipped = failureOf(client.unary(HELLO, { timeoutMs: 3_600_000 }));
    await started.opened;
    vi.advanceTimersByTime(3_600_000);
    expect(await skipped).toMatchObject({ code: Code.DEADLINE_EXCEEDED });
    const leftBehind = failureOf(client.unary(HELLO, { timeoutMs: 20 }));
    vi.useRealTimers();
    expect(await leftBehind).toMatchObject({ code: Code.DEADLINE_EXCEEDED });
  });
});
