import { AsyncLocalStorage } from 'node:async_hooks';
import { Code, StatusError } from '@switchyard/core';
import { expect, test, vi } from 'vitest';
import { CALLS_PER_TURN, Pacer } from '../src/channel/pacer.js';
import { useFakeClock } from './support/clock.js';
import { deferred, failure, pair, retryConfig } from './support/echo.js';

const CROWD = 5 * CALLS_PER_TURN;
const ALL = [...Array(CROWD).keys()];
const nextTurn = () => new Promise(setImmediate);
const ONE_SECOND = { serviceConfig: { methodConfig: [{ name: [{}], timeout: '1s' }] } };

/** A ready channel, with the numbers that its server has seen. */
async function ready(answer = (note, _context) => note, options = {}) {
  const seen = [];
  const unary = (note, context) => {
    seen.push(note.n);
    return answer(note, context);
  };
  const { client, channel } = await pair({ unary }, options);
  await channel.waitForReady();
  return { client, channel, seen };
}

test('a turn starts one batch, or more after a slow turn, and each call is told its own wait', async () => {
  useFakeClock();
  const waits = [];
  const pacer = new Pacer((_call, waitedMs) => waits.push(waitedMs));
  for (const n of ALL.slice(1)) pacer.add(n);
  expect(waits).toHaveLength(CALLS_PER_TURN);
  await nextTurn();
  expect(waits).toHaveLength(2 * CALLS_PER_TURN);
  vi.advanceTimersByTime(100);
  pacer.add(0);
  await nextTurn();
  expect(waits).toHaveLength(CROWD);
  expect(waits.slice(-2)).toEqual([100, 0]);
});

test('calls arrive in order, as they were when made, and over several turns', async () => {
  useFakeClock();
  const { client, seen } = await ready(undefined, { maxQueuedCalls: 10 });
  const note = { n: 0 };
  const calls = ALL.map((n) => client.unary(Object.assign(note, { n })));
  await nextTurn();
  expect(seen.length).toBeLessThan(CROWD);
  await Promise.all([...calls, client.unary({ n: CROWD })]);
  expect(seen).toEqual([...ALL, CROWD]);
});

test('no call waits for another to finish', async () => {
  const last = deferred();
  const { client } = await ready(({ n }) => {
    if (n === CROWD - 1) last.resolve({ n });
    return last;
  });
  const replies = await Promise.all(ALL.map((n) => client.unary({ n })));
  expect(new Set(replies.map(({ n }) => n))).toEqual(new Set([CROWD - 1]));
});

test('a call that is cancelled while it waits is never sent', async () => {
  const { client, seen } = await ready();
  const controller = new AbortController();
  const calls = ALL.map((n) => client.unary({ n }));
  const cancelled = failure(client.unary({ n: -1 }, { signal: controller.signal }));
  calls.push(client.unary({ n: CROWD }));
  controller.abort();
  expect((await cancelled).code).toBe(Code.CANCELLED);
  await Promise.all(calls);
  expect(seen).toEqual([...ALL, CROWD]);
});

test('shutdown lets the waiting calls go on', async () => {
  const { client, channel, seen } = await ready();
  const calls = Promise.all(ALL.map((n) => client.unary({ n })));
  await channel.shutdown();
  expect(seen).toEqual(ALL);
  await calls;
});

test('close cancels the waiting calls, and none is sent later', async () => {
  const { client, channel, seen } = await ready();
  const calls = ALL.map((n) => failure(client.unary({ n })));
  await channel.close();
  expect(new Set((await Promise.all(calls)).map(({ code }) => code))).toEqual(new Set([Code.CANCELLED]));
  for (let turn = 0; turn < 5; turn++) await nextTurn();
  expect(seen.length).toBeLessThanOrEqual(2 * CALLS_PER_TURN);
});

test.each([
  ['timeoutMs', {}, { timeoutMs: 1000 }],
  ["a service config's timeout", ONE_SECOND, undefined],
])("%s counts the call's own wait, and no earlier call's", async (_, channelOptions, options) => {
  useFakeClock();
  const { client } = await ready((_note, { deadline }) => ({ n: deadline - Date.now() }), channelOptions);
  const earlier = ALL.slice(1).map((n) => client.unary({ n }, options));
  vi.advanceTimersByTime(400);
  const later = client.unary({}, options);
  const replies = await Promise.all([...earlier, later]);
  expect(replies.slice(-2).map(({ n }) => n)).toEqual([600, 1000]);
});

test('a deadline that passes in the wait says so', async () => {
  useFakeClock();
  const { client, seen } = await ready();
  const calls = ALL.map((n) => client.unary({ n }));
  const late = failure(client.unary({ n: -1 }, { timeoutMs: 10 }));
  vi.advanceTimersByTime(10);
  expect(await late).toMatchObject({ code: Code.DEADLINE_EXCEEDED, message: expect.stringContaining('its turn') });
  await Promise.all(calls);
  expect(seen).toEqual(ALL);
});

test("a call that has waited is retried, in its caller's context", async () => {
  const storage = new AsyncLocalStorage();
  const callCredentials = { minSecurityLevel: 'none', getMetadata: () => ({ 'x-caller': `${storage.getStore()}` }) };
  const answer = (_note, { metadata }) => {
    if (!metadata.has('grpc-previous-rpc-attempts')) throw new StatusError(Code.UNAVAILABLE, 'not yet');
    return { n: Number(metadata.get('x-caller')) };
  };
  const { client } = await ready(answer, { serviceConfig: retryConfig(), callCredentials });
  const replies = await Promise.all(ALL.map((n) => storage.run(n, () => client.unary({}))));
  expect(replies.map(({ n }) => n)).toEqual(ALL);
});
