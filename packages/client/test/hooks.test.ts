// Hooks behave alike on both sides, so each case runs on each.
import { AsyncLocalStorage } from 'node:async_hooks';
import { Code, StatusError } from '@switchyard/core';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { deferred, dial, Echo, failure, numbers, serve } from './support/echo.js';
import { seeded } from './support/seeded.js';

const nextTurn = () => new Promise((resolve) => setImmediate(resolve));
const notes = (count) => Array.from({ length: count }, (_, n) => ({ n }));

describe.each(['client', 'server'])("a %s's hook", (side) => {
  async function through(hooksOrInterceptor, handlers = {}) {
    const errors = [];
    const interceptor =
      typeof hooksOrInterceptor === 'function' ? hooksOrInterceptor : (_call, next) => next(hooksOrInterceptor);
    const on = (name) => (side === name ? { interceptors: [interceptor] } : {});
    const { address } = await serve(handlers, { onError: (error) => errors.push(error), ...on('server') });
    return { errors, ...dial(address, on('client')) };
  }

  test('may await, and order is kept whichever messages wait', async () => {
    const random = seeded(7);
    const sometimesLate = (change) => (note) => (random() < 0.5 ? change(note) : nextTurn().then(() => change(note)));
    const { client } = await through({
      onRequest: sometimesLate(({ n }) => ({ n: n + 1 })),
      onResponse: sometimesLate(({ n }) => ({ n: n * 2 })),
    });
    for (let n = 0; n < 8; n++) expect((await client.unary({ n })).n).toBe((n + 1) * 2);
    expect(await numbers(client.down({ n: 49 }))).toEqual(notes(50).map(({ n }) => n * 2));
    expect((await client.up(notes(50))).n).toBe(50 * 51);
    expect(await numbers(client.bidi(notes(50)))).toEqual(notes(50).map(({ n }) => (n + 1) * 2));
  });

  test.each(['onRequest', 'onHeaders', 'onResponse'])('fails the call if %s rejects', async (name) => {
    const { client } = await through({
      async [name]() {
        await nextTurn();
        throw new StatusError(Code.PERMISSION_DENIED, 'not yours');
      },
    });
    for (const call of [() => client.unary({}), () => client.up(notes(2)), () => numbers(client.bidi(notes(2)))]) {
      expect(await failure(call())).toMatchObject({ code: Code.PERMISSION_DENIED, statusMessage: 'not yours' });
    }
  });

  test('fails the call if it returns an error, and so does an interceptor', async () => {
    const refuse = () => new StatusError(Code.PERMISSION_DENIED);
    for (const middleware of [{ onRequest: refuse }, { onResponse: async () => refuse() }, refuse]) {
      const { client } = await through(middleware);
      expect((await failure(client.unary({}))).code).toBe(Code.PERMISSION_DENIED);
    }
  });

  test('keeps a request from the handler until it is allowed', async () => {
    const [seen, allowed, handled] = [deferred(), deferred(), []];
    const onRequest = () => {
      seen.resolve();
      return allowed;
    };
    const { client } = await through(
      { onRequest },
      {
        unary: (note) => {
          handled.push(note.n);
          return note;
        },
      },
    );
    const reply = client.unary({ n: 3 });
    await seen;
    await nextTurn();
    expect(handled).toEqual([]);
    allowed.resolve();
    expect((await reply).n).toBe(3);
  });

  test.each(['onRequest', 'onResponse'])('holds the sender back while %s is pending', async (name) => {
    const release = deferred();
    let made = 0;
    function* large() {
      for (; made < 2000; made++) yield { payload: Buffer.alloc(20_000), n: 1 };
    }
    const { client } = await through({ [name]: () => release }, { down: large });
    const done =
      name === 'onRequest' ? client.up(large()).then(({ n }) => n) : numbers(client.down({})).then((all) => all.length);
    for (let before = -1; before !== made; await nextTurn().then(nextTurn)) before = made;
    expect(made).toBeLessThan(500);
    release.resolve();
    expect(await done).toBe(2000);
  });

  test('delivers the replies that waited before the error that follows them', async () => {
    const { client } = await through(
      { onResponse: nextTurn },
      {
        *down() {
          yield* notes(3);
          throw new StatusError(Code.ABORTED);
        },
      },
    );
    const seen = [];
    const read = async () => {
      for await (const { n } of client.down({})) seen.push(n);
    };
    expect((await failure(read())).code).toBe(Code.ABORTED);
    expect(seen).toEqual([0, 1, 2]);
  });

  test('may change headers after an await, and they still come before the replies or the status', async () => {
    const onHeaders = async (headers) => {
      await nextTurn();
      headers.set('x-late', 'yes');
    };
    const down = ({ n }, { headers }) => {
      headers.set('x-own', '1');
      return notes(n);
    };
    const { client } = await through({ onHeaders }, { down });
    for (const n of [0, 2]) {
      const events = [];
      for await (const note of client.down({ n }, { onHeaders: (headers) => events.push(headers.get('x-late')) })) {
        events.push(note.n);
      }
      expect(events).toEqual(['yes', 0, 1].slice(0, n + 1));
    }
  });

  test.each([
    [
      'an async function',
      async (note) => {
        await nextTurn();
        note.text = 'stamped';
      },
      'stamped',
    ],
    ['a function that returns a promise', () => nextTurn(), ''],
  ])('that is %s gets the message as it was handed over', async (_name, hook, text) => {
    const note = { n: 1 };
    const unary = (request) => {
      if (side === 'client') return request;
      queueMicrotask(() => note.n++);
      return note;
    };
    const { client } = await through(side === 'client' ? { onRequest: hook } : { onResponse: hook }, { unary });
    const reply = client.unary(side === 'client' ? note : {});
    if (side === 'client') note.n++;
    expect(await reply).toMatchObject({ n: 1, text });
    expect(note).toEqual({ n: 2 });
  });

  test.each(['onRequest', 'onHeaders', 'onResponse'])('does not outlast the caller, though %s hangs', async (name) => {
    let reached = deferred();
    const { client } = await through({
      [name]: () => {
        reached.resolve();
        return new Promise(() => {});
      },
    });
    expect((await failure(client.unary({}, { timeoutMs: 20 }))).code).toBe(Code.DEADLINE_EXCEEDED);
    reached = deferred();
    const controller = new AbortController();
    const aborted = failure(client.unary({}, { signal: controller.signal }));
    await reached.then(nextTurn);
    controller.abort();
    expect((await aborted).code).toBe(Code.CANCELLED);
  });

  test('keeps its AsyncLocalStorage after another hook has awaited', async () => {
    const storage = new AsyncLocalStorage();
    let calls = 0;
    const onResponse = async () => {
      await nextTurn();
      return { n: storage.getStore() };
    };
    const { client } = await through((_call, next) => storage.run(++calls, next, { onResponse }));
    const replies = await Promise.all([1, 2, 3].map(() => numbers(client.down({ n: 2 }))));
    expect(replies).toEqual([1, 2, 3].map((n) => [n, n]));
  });

  test.each([
    ['a number', (note) => [].push(note)],
    ['a number', async (note) => [].push(note)],
    ['a Set', (note) => new Set().add(note)],
    ['a string', (note) => note.text],
    ['a boolean', () => false],
    ['null', () => null],
  ])('that returns %s fails the call, and the error says so', async (what, onResponse) => {
    const { client, errors } = await through({ onResponse });
    const error = await failure(client.unary({}));
    expect(error.code).toBe(Code.UNKNOWN);
    expect((errors[0] ?? error).message).toContain(`An onResponse hook returned ${what}, which cannot be a message`);
  });

  test('that is not async, and changes its message after a wait, fails the call instead of losing the change', async () => {
    const redact = async (note) => {
      await nextTurn();
      note.text = '';
    };
    const name = side === 'client' ? 'onRequest' : 'onResponse';
    const { client, errors } = await through({ [name]: (note) => redact(note) });
    const error = await failure(client.unary({ text: 'secret' }));
    expect((errors[0] ?? error).message).toContain('Make the hook an async function');
    expect((await client.unary({ n: 1 })).n).toBe(1);
  });

  test.each(['onrequest', 'onReqest', 'onHeader', 'onMessage'])('that is called %s fails the call', async (name) => {
    const { client, errors } = await through({ [name]() {} });
    const error = await failure(client.unary({}));
    expect((errors[0] ?? error).message).toContain(`There is no hook "${name}"`);
  });

  test.each([
    ['returned', (error) => (_call, next) => next(error)],
    ['not returned', (error) => (_call, next) => void next(error)],
    ['in a callback', (error) => (_call, next) => new Promise((done) => setImmediate(() => done(next(error))))],
  ])('that is an error refuses the call, as in Express: %s', async (_, interceptorFor) => {
    let handled = 0;
    const refusal = new StatusError(Code.UNAUTHENTICATED, 'no token');
    const { client } = await through(interceptorFor(refusal), { unary: () => ({ n: ++handled }) });
    expect(await failure(client.unary({}))).toMatchObject({ code: Code.UNAUTHENTICATED, statusMessage: 'no token' });
    expect(handled).toBe(0);
  });

  test('lets a stepwise call go on', async () => {
    const { channel } = await through({ onRequest: nextTurn, onResponse: nextTurn });
    using call = channel.openCall(Echo.methods.bidi);
    for (const note of notes(3)) expect(await call.write(note)).toBe(true);
    call.halfClose();
    expect(await numbers(call)).toEqual([0, 1, 2]);
  });
});

test('an argument of next() that has no hooks gives one warning', async () => {
  const warnings = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => warnings.mockRestore());
  const { address } = await serve({});
  const callWith = (argument) => dial(address, { interceptors: [(_call, next) => next(argument)] }).client.unary({});
  for (const hooks of [{}, { count: 0, onRequest() {} }]) await callWith(hooks);
  expect(warnings).not.toHaveBeenCalled();
  for (const stray of [{ metadata: {} }, 'denied', false]) await callWith(stray);
  expect(warnings.mock.calls).toEqual([[expect.stringContaining('next() takes only hooks')]]);
});

test("a server's pending hook keeps its call's place, as a running handler does", async () => {
  const [reached, release] = [deferred(), deferred()];
  let hooks = 0;
  const onRequest = () => {
    reached.resolve();
    return ++hooks === 1 ? release : undefined;
  };
  const { address } = await serve(
    {},
    { maxCallsPerConnection: 1, interceptors: [(_call, next) => next({ onRequest })] },
  );
  const { client } = dial(address);
  const controller = new AbortController();
  const first = failure(client.unary({}, { signal: controller.signal }));
  await reached;
  controller.abort();
  await first;
  const second = client.unary({ n: 2 });
  await nextTurn().then(nextTurn);
  expect(hooks).toBe(1);
  release.resolve();
  expect((await second).n).toBe(2);
});
