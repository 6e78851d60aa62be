import { createClient } from '@switchyard/client';
import { Code, StatusError } from '@switchyard/core';
import { describe, expect, test, vi } from 'vitest';
import { deferred, dial, Echo, failure, numbers, pair, serve } from './support/echo.js';

const nextTurn = () => new Promise((resolve) => setImmediate(resolve));
const notes = (count, size = 0) => Array.from({ length: count }, (_, n) => ({ n, payload: Buffer.alloc(size) }));

/** Refuses an old token once it has read `reads` requests. */
const guard =
  (reads = 0) =>
  (context, next) => {
    if (context.metadata.get('token') === 'new') return next();
    const refuse = () => {
      throw new StatusError(Code.UNAUTHENTICATED, 'the token has expired');
    };
    let left = reads;
    return reads === 0 ? refuse() : next({ onRequest: () => (--left === 0 ? refuse() : undefined) });
  };

const refreshing =
  (refresh = nextTurn, hooks = undefined) =>
  async (call, next) => {
    call.metadata.set('token', 'old');
    try {
      await next(hooks);
    } catch {
      await refresh();
      call.metadata.set('token', 'new');
      await next(hooks);
    }
  };

async function guarded(interceptors, { reads, handlers, ...options } = {}) {
  const { address } = await serve(handlers, { interceptors: [guard(reads)] });
  return dial(address, { interceptors, ...options });
}

describe('an interceptor that calls next() again', () => {
  test.each([0, 1])('sends all the requests of every shape once more, if the server read %i', async (reads) => {
    const { client, channel } = await guarded([refreshing()], { reads });
    const note = { n: 5 };
    const reply = client.unary(note);
    note.n++;
    expect((await reply).n).toBe(5);
    expect(await numbers(client.down({ n: 3 }))).toEqual([0, 1, 2]);
    expect((await client.up(notes(100))).n).toBe(4950);
    async function* slowly() {
      for (const each of notes(10)) yield await nextTurn().then(() => each);
    }
    expect(await numbers(client.bidi(slowly()))).toEqual(notes(10).map(({ n }) => n));

    using call = channel.openCall(Echo.methods.up);
    for await (const each of slowly()) expect(await call.write(each)).toBe(true);
    call.halfClose();
    expect((await call.read()).n).toBe(45);
  });

  test('has each hook applied once to what is sent, and the inner interceptors run again', async () => {
    const add = (amount) => ({
      onRequest: (note) => {
        note.n += amount;
      },
      onResponse: ({ n }) => ({ n: n + amount }),
    });
    const [outer, inner] = [100, 1].map((amount) => vi.fn((_call, next) => next(add(amount))));
    const { client } = await guarded([outer, refreshing(nextTurn, add(10)), inner]);
    expect((await client.unary({ n: 0 })).n).toBe(222);
    expect([outer.mock.calls.length, inner.mock.calls.length]).toEqual([1, 2]);
  });

  test('may do so when an inner interceptor has thrown, before its own next() or during it', async () => {
    for (const early of [() => {}, (next) => next()]) {
      const inner = (call, next) => {
        if (call.metadata.get('token') === 'new') return next();
        early(next);
        throw new Error('no token');
      };
      const unary = (note, { metadata }) => (metadata.get('token') === 'new' ? note : new Promise(() => {}));
      const { client } = await pair({ unary }, { interceptors: [refreshing(), inner] });
      expect((await client.unary({ n: 4 })).n).toBe(4);
    }
  });

  test('is told that a reply has been delivered', async () => {
    const down = function* () {
      yield { n: 1 };
      throw new StatusError(Code.UNAVAILABLE);
    };
    const { client } = await pair({ down }, { interceptors: [refreshing()] });
    const error = await failure(numbers(client.down({})));
    expect(error.message).toContain('next() cannot be called again: a reply has already been delivered');
    expect([error.code, error.cause.code]).toEqual([Code.UNAVAILABLE, Code.UNAVAILABLE]);
  });

  test('is told that the requests outgrew what is kept, and which option sets that', async () => {
    const { client } = await guarded([refreshing()], { reads: 5, retryBufferBytesPerCall: 3000 });
    const { message } = await failure(client.up(notes(5, 1000)));
    expect(message).toMatch(/the requests cannot be replayed.*retryBufferBytesPerCall \(3000\)/);
    expect((await client.up(notes(5, 10))).n).toBe(10);
  });

  test('may do so for a single request of any size', async () => {
    const { client } = await guarded([refreshing()], { retryBufferBytesPerCall: 3000, retryBufferBytes: 3000 });
    expect((await client.unary(notes(1, 10_000)[0])).payload).toHaveLength(10_000);
  });

  test('in a loop with no pause is stopped by the deadline', async () => {
    const stubborn = async (_call, next) => {
      for (let code = Code.UNAUTHENTICATED; code === Code.UNAUTHENTICATED; ) {
        code = await next().catch((error) => error.code);
      }
    };
    const { client } = await guarded([stubborn]);
    expect((await failure(client.unary({}, { timeoutMs: 30 }))).code).toBe(Code.DEADLINE_EXCEEDED);
  });

  test.each(['shutdown', 'close'])("counts as an open call for the channel's %s", async (stop) => {
    const [reached, refreshed] = [deferred(), deferred()];
    const refresh = () => {
      reached.resolve();
      return refreshed;
    };
    const { client, channel } = await guarded([refreshing(refresh)]);
    const outcome = client.unary({ n: 7 }).catch((error) => error);
    await reached;
    const stopped = channel[stop]();
    if (stop === 'shutdown') refreshed.resolve();
    expect(await outcome).toMatchObject(stop === 'close' ? { code: Code.CANCELLED } : { n: 7 });
    await stopped;
  });

  test('gives back what it kept, however its calls end', async () => {
    const { client } = await guarded([refreshing()], { retryBufferBytes: 5000, maxBufferedBytes: 5000 });
    for (let i = 0; i < 20; i++) {
      await failure(client.unary(notes(1, 1000)[0], { signal: AbortSignal.abort() }));
      expect((await client.unary({ n: i, payload: Buffer.alloc(1000) })).n).toBe(i);
    }
  });

  test('is refused while the first is pending', async () => {
    const { client } = await pair({}, { interceptors: [(_call, next) => Promise.all([next(), next()])] });
    expect((await failure(client.unary({}))).message).toContain('only once at a time');
  });

  test('keeps the first deadline', async () => {
    const deadlines = [];
    const unary = (note, { deadline }) => {
      deadlines.push(deadline.getTime());
      return note;
    };
    const watch = (call, next) => {
      deadlines.push(call.deadline.getTime());
      return next();
    };
    const pause = () => new Promise((resolve) => setTimeout(resolve, 60));
    const { client } = await guarded([refreshing(pause), watch], { handlers: { unary } });
    await client.unary({}, { timeoutMs: 60_000 });
    expect(deadlines).toHaveLength(3);
    expect(Math.abs(deadlines[1] - deadlines[0])).toBeLessThan(50);
  });

  test('does not keep the caller past its deadline, its signal or its cancel, and sends nothing afterwards', async () => {
    let [reached, refreshed] = [deferred(), deferred()];
    const unary = vi.fn((note) => note);
    const { client, channel } = await guarded(
      [
        refreshing(() => {
          reached.resolve();
          return refreshed;
        }),
      ],
      {
        handlers: { unary },
      },
    );
    const controller = new AbortController();
    const aborted = failure(client.unary({}, { signal: controller.signal }));
    await reached;
    controller.abort();
    expect((await aborted).code).toBe(Code.CANCELLED);

    reached = deferred();
    const call = channel.openCall(Echo.methods.unary);
    await reached;
    call.cancel();
    expect((await failure(call.read())).code).toBe(Code.CANCELLED);

    const late = failure(client.unary({}, { timeoutMs: 30 }));
    // If the first call is so slow that the deadline ends it, the interceptor is waited for.
    await Promise.race([late, new Promise((resolve) => setTimeout(resolve, 1000))]);
    refreshed.resolve();
    expect((await late).code).toBe(Code.DEADLINE_EXCEEDED);
    await nextTurn();
    expect(unary).not.toHaveBeenCalled();
    await channel.shutdown();
  });
});

describe('an interceptor that answers', () => {
  function cache() {
    const replies = new Map();
    return async (call, next) => {
      const { text } = await call.readRequest();
      if (replies.has(text)) return replies.get(text);
      await next({ onResponse: (reply) => void replies.set(text, { ...reply }) });
    };
  }

  test('spares the server, passes the outer hooks, and gives each caller a copy', async () => {
    let calls = 0;
    const outer = (_call, next) =>
      next({
        onResponse: async (reply) => {
          reply.n *= 10;
        },
      });
    const { client, channel } = await pair({ unary: () => ({ n: ++calls }) }, { interceptors: [outer, cache()] });
    const ask = async (text) => (await client.unary({ text })).n;
    expect([await ask('a'), await ask('a'), await ask('b'), await ask('a')]).toEqual([10, 10, 20, 10]);

    using call = channel.openCall(Echo.methods.unary);
    await nextTurn();
    await call.write({ text: 'b' });
    expect(await numbers(call)).toEqual([20]);
    expect(calls).toBe(2);
    await channel.shutdown();
  });

  test('needs no server', async () => {
    const { channel } = dial('inproc:nobody');
    const client = createClient(Echo, channel, { interceptors: [() => ({ text: 'canned' })] });
    expect(await client.unary({})).toMatchObject({ text: 'canned', n: 0 });
    expect((await failure(numbers(client.down({})))).message).toContain('without calling next()');
    expect(channel.state).toBe('IDLE');
  });

  test('cannot read a stream of requests, and does not answer by accident', async () => {
    const { channel } = await pair({});
    const behind = (interceptor) => createClient(Echo, channel, { interceptors: [interceptor] });
    expect((await failure(behind(cache()).up([]))).message).toContain('see them with an onRequest hook');
    const forgetful = behind((call) => call.metadata.set('x', 'y'));
    expect((await failure(forgetful.unary({}))).message).toContain('without calling next()');
  });
});
