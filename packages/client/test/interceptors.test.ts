import { AsyncLocalStorage } from 'node:async_hooks';
import { Code, StatusError } from '@switchyard/core';
import { expect, test, vi } from 'vitest';
import { advance, settle, useFakeClock } from './support/clock.js';
import { failure, numbers, pair, retryConfig } from './support/echo.js';

test('one form serves all four shapes, the first being outermost', async () => {
  const log = [];
  const tag = (name, change) => async (call, next) => {
    log.push(`${name} ${call.method.path}`);
    await next({ onRequest: change, onResponse: change });
    log.push(`${name} done`);
  };
  const interceptors = [tag('outer', ({ n }) => ({ n: n + 1 })), tag('inner', ({ n }) => ({ n: n * 2 }))];
  const { client } = await pair({}, { interceptors });
  expect((await client.unary({ n: 1 })).n).toBe(9);
  expect(log).toEqual(['outer /demo.Echo/Unary', 'inner /demo.Echo/Unary', 'inner done', 'outer done']);
  expect(await numbers(client.down({ n: 0 }))).toEqual([1, 3]);
  expect((await client.up([{ n: 1 }, { n: 2 }])).n).toBe(21);
  expect(await numbers(client.bidi([{ n: 1 }, { n: 2 }]))).toEqual([9, 13]);
});

test('an interceptor may await, add metadata and shorten the deadline; the request is captured before it', async () => {
  useFakeClock();
  const interceptor = async (call, next) => {
    await settle();
    call.metadata.set('x-token', 't');
    call.limitTimeout(300);
    expect((await next()).get('x-left')).toBe('300');
  };
  const unary = ({ n }, { metadata, deadline, trailers }) => {
    trailers.set('x-left', String(deadline - Date.now()));
    return { n, text: metadata.get('x-token') };
  };
  const { client } = await pair({ unary }, { interceptors: [interceptor] });
  const note = { n: 1 };
  const reply = client.unary(note, { timeoutMs: 1000 });
  note.n = 2;
  expect(await reply).toMatchObject({ n: 1, text: 't' });
});

const refuse = () => {
  throw new StatusError(Code.PERMISSION_DENIED, 'not you');
};

test.each([
  ['refuses', refuse, Code.PERMISSION_DENIED],
  ['throws a plain error', () => Promise.reject(new Error('bug')), Code.UNKNOWN],
  ['forgets next()', () => {}, Code.INTERNAL],
  ['throws in a request hook', (_call, next) => next({ onRequest: refuse }), Code.PERMISSION_DENIED],
  ['throws in a header hook', (_call, next) => next({ onHeaders: refuse }), Code.PERMISSION_DENIED],
  ['throws in a response hook', (_call, next) => next({ onResponse: refuse }), Code.PERMISSION_DENIED],
  ['throws after success', (_call, next) => next().then(refuse), Code.PERMISSION_DENIED],
])('an interceptor that %s fails the call', async (_name, interceptor, code) => {
  const { client, channel } = await pair({}, { interceptors: [interceptor] });
  expect((await failure(client.unary({}))).code).toBe(code);
  expect((await failure(numbers(client.bidi([{}])))).code).toBe(code);
  await channel.shutdown();
});

test('catching a failure does not hide it', async () => {
  const { client } = await pair({ unary: refuse }, { interceptors: [(_call, next) => next().catch(() => {})] });
  expect((await failure(client.unary({}))).code).toBe(Code.PERMISSION_DENIED);
});

test('the deadline holds while an interceptor is still deciding', async () => {
  useFakeClock();
  const { client } = await pair({}, { interceptors: [() => new Promise(() => {})] });
  const outcome = failure(client.unary({}, { timeoutMs: 100 }));
  await advance(100);
  expect((await outcome).message).toMatch(/^DEADLINE_EXCEEDED.*before the call was sent/);
});

test('interceptors and their hooks run once, around all attempts', async () => {
  const unary = vi.fn((note) => note).mockRejectedValueOnce(new StatusError(Code.UNAVAILABLE));
  const onRequest = vi.fn(({ n }) => ({ n: n + 1 }));
  const interceptors = [(_call, next) => next({ onRequest })];
  const { client } = await pair({ unary }, { interceptors, serviceConfig: retryConfig() });
  expect((await client.unary({ n: 1 })).n).toBe(2);
  expect([unary.mock.calls.length, onRequest.mock.calls.length]).toEqual([2, 1]);
});

test('hooks run in the AsyncLocalStorage context of their call', async () => {
  const storage = new AsyncLocalStorage();
  const interceptors = [(_call, next) => next({ onResponse: () => ({ text: storage.getStore() }) })];
  const { client } = await pair({}, { interceptors });
  const replies = await Promise.all(['a', 'b'].map((name) => storage.run(name, () => client.unary({}))));
  expect(replies.map(({ text }) => text)).toEqual(['a', 'b']);
});
