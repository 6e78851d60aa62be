import { Code } from '@switchyard/core';
import { Keepalive } from '@switchyard/core/internal';
import { expect, onTestFinished, test, vi } from 'vitest';

async function turns() {
  for (let turn = 0; turn < 4; turn++) await new Promise(setImmediate);
}

function watched(lastHeardAt: number) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  const connection = { lastHeardAt, ping: vi.fn(), close: vi.fn() };
  const options = { intervalMs: 1000, timeoutMs: 100, withoutCalls: true };
  const keepalive = new Keepalive(connection as never, options, () => false, Code.UNAVAILABLE);
  onTestFinished(() => keepalive.stop());
  return connection;
}

test('a peer that was heard before the clock went back is pinged on time', () => {
  const connection = watched(3_600_000);
  vi.advanceTimersByTime(1000);
  expect(connection.ping).toHaveBeenCalledOnce();
});

test('a peer that is heard after the clock went back is alive', async () => {
  const connection = watched(0);
  vi.advanceTimersByTime(1000);
  await turns();
  connection.lastHeardAt = -5;
  vi.advanceTimersByTime(100);
  await turns();
  expect(connection.close).not.toHaveBeenCalled();
});

test('one leap of the clock pings, and only the next gives up', async () => {
  const connection = watched(0);
  vi.advanceTimersByTime(60_000);
  await turns();
  expect([connection.ping.mock.calls.length, connection.close.mock.calls.length]).toEqual([1, 0]);
  vi.advanceTimersByTime(100);
  await turns();
  expect(connection.close).toHaveBeenCalledOnce();
});
