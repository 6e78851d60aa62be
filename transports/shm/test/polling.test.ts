import { AsyncLocalStorage } from 'node:async_hooks';
import { performance } from 'node:perf_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Watch } from '../src/rings/watch.js';
import { connect, HELLO, serve } from './support/fixtures.js';

/** A watch on a clock that moves 10 µs each time that it looks. */
function watching(pollMicros: number) {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  let state = { looks: 0, workAt: 0, isParked: false };
  const watched = {
    step() {
      now += 0.01;
      return ++state.looks === state.workAt;
    },
    park() {
      state.isParked = true;
      return true;
    },
    unpark() {},
  };
  const watch = new Watch(watched, pollMicros);
  /** Wakes it, and counts its looks until it parks. One of them may find work. */
  return async (workAt = 0): Promise<number> => {
    state = { looks: 0, workAt, isParked: false };
    watch.wake();
    while (!state.isParked) await nextTurn();
    return state.looks;
  };
}

test('with polling off, a connection looks once and parks', async () => {
  expect(await watching(0)()).toBe(1);
});

test('polling goes on for its time after the last work', async () => {
  expect(await watching(95)()).toBe(11);
  expect(await watching(95)(8)).toBe(8 + 11);
});

test('polling that comes to nothing is tried less and less often, but never given up', async () => {
  const wake = watching(95);
  const tries: number[] = [];
  for (let i = 0; i < 260; i++) if ((await wake()) > 1) tries.push(i);
  expect(tries).toEqual([0, 2, 6, 14, 30, 62, 126, 191, 256]);
});

test('timers run while calls keep a connection polling', async () => {
  const shm = { pollMicros: 100_000 };
  const { client } = connect((await serve({ shm })).address, { shm });
  await client.echo(HELLO);
  const timer = vi.fn();
  setTimeout(timer, 5);
  for (let calls = 0; calls < 100_000 && timer.mock.calls.length === 0; calls++) await client.echo(HELLO);
  expect(timer).toHaveBeenCalled();
});

test("the context of the call that started the polling does not reach the thread's handlers", async () => {
  const storage = new AsyncLocalStorage<string>();
  onTestFinished(() => storage.disable());
  const shm = { pollMicros: 100_000 };
  const { address } = await serve({ shm, handlers: { echo: () => Buffer.from(storage.getStore() ?? 'none') } });
  const { client } = connect(address, { shm });
  await storage.run('caller', async () => {
    for (let i = 0; i < 5; i++) expect(String(await client.echo(HELLO))).toBe('none');
  });
});
