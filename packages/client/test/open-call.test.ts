import { Code, StatusError } from '@switchyard/core';
import { describe, expect, test } from 'vitest';
import { advance, settle, useFakeClock } from './support/clock.js';
import { deferred, Echo, failure, hanging, numbers, pair } from './support/echo.js';

const BIG = Buffer.alloc(300 * 1024);

async function slowInterceptor(_call, next) {
  try {
    await settle();
    await next({ onResponse: (note) => note });
  } finally {
    await settle();
  }
}

describe.each([
  ['plain', []],
  ['behind a slow interceptor', [slowInterceptor]],
])('openCall, %s', (_name, interceptors) => {
  async function open(handlers, options) {
    const { channel } = await pair(handlers, { interceptors });
    return channel.openCall(Echo.methods.bidi, options);
  }

  test('goes step by step to a clean end', async () => {
    const call = await open();
    expect(await call.write({ n: 1 })).toBe(true);
    expect([await call.hasNext(), await call.hasNext()]).toEqual([true, true]);
    expect((await call.read()).n).toBe(1);
    await call.write({ n: 2 });
    call.halfClose();
    expect(await call.write({ n: 3 })).toBe(false);
    expect(await numbers(call)).toEqual([2]);
    expect([await call.read(), await call.hasNext(), await call.write({})]).toEqual([undefined, false, false]);
  });

  test('all three steps throw the status of a failed call', async () => {
    const call = await open({ bidi: () => Promise.reject(new StatusError(Code.ABORTED, 'no')) });
    for (const step of [() => call.read(), () => call.hasNext(), () => call.write({})]) {
      expect(await failure(step())).toMatchObject({ code: Code.ABORTED, statusMessage: 'no' });
    }
  });

  test('a write is false once the server has ended, and unread replies are kept', async () => {
    const ended = deferred();
    const call = await open({
      *bidi() {
        yield { n: 7 };
        ended.resolve();
      },
    });
    await ended;
    await settle();
    expect(await call.write({})).toBe(false);
    expect(await numbers(call)).toEqual([7]);
  });

  test('a read that times out loses no message', async () => {
    useFakeClock();
    const call = await open();
    for (const step of ['read', 'hasNext']) {
      const outcome = failure(call[step]({ timeoutMs: 50 }));
      await advance(50);
      expect((await outcome).name).toBe('TimeoutError');
    }
    await call.write({ n: 1 });
    await settle();
    expect((await call.read({ timeoutMs: 50 })).n).toBe(1);
  });

  test('a write waits for flow control, is captured at once, and sends nothing if it times out', async () => {
    useFakeClock();
    const go = deferred();
    const call = await open({
      async *bidi(notes) {
        await go;
        for await (const { n } of notes) yield { n };
      },
    });
    await call.write({ n: 1, payload: BIG });
    const timedOut = failure(call.write({ n: 2 }, { timeoutMs: 50 }));
    await advance(50);
    expect((await timedOut).name).toBe('TimeoutError');
    const note = { n: 3 };
    const waiting = call.write(note);
    note.n = 4;
    call.halfClose();
    go.resolve();
    expect(await waiting).toBe(true);
    expect(await numbers(call)).toEqual([1, 3]);
  });

  test('allows one reader and one writer at a time, and cancel shows its message and cause to both', async () => {
    const call = await open({ bidi: hanging().handler });
    await call.write({ payload: BIG });
    const waiting = [failure(call.read()), failure(call.write({}))];
    expect((await failure(call.hasNext())).message).toContain('Another read');
    expect((await failure(call.write({}))).message).toContain('Another write');
    const cause = new Error('tab closed');
    call.cancel('enough', cause);
    for (const error of await Promise.all(waiting)) {
      expect(error).toMatchObject({ code: Code.CANCELLED, statusMessage: 'enough: tab closed', cause });
    }
  });

  test('a write straight after the end never claims to have sent', async () => {
    const { channel } = await pair({}, { interceptors });
    const cancelled = channel.openCall(Echo.methods.bidi);
    await cancelled.write({});
    await cancelled.read();
    cancelled.cancel();
    expect((await failure(cancelled.write({}))).code).toBe(Code.CANCELLED);
    expect((await failure(channel.openCall(Echo.methods.bidi).write(null))).code).toBe(Code.INTERNAL);
    await channel.shutdown();
    expect((await failure(channel.openCall(Echo.methods.bidi).write({}))).code).toBe(Code.UNAVAILABLE);
  });

  test('disposal cancels without draining, and interceptors see the end', async () => {
    const [seen, handlerDone] = [deferred(), deferred()];
    const watcher = (_call, next) => next().catch(seen.resolve);
    function* bidi() {
      try {
        for (;;) yield { payload: BIG };
      } finally {
        handlerDone.resolve();
      }
    }
    const { channel } = await pair({ bidi }, { interceptors: [watcher, ...interceptors] });
    const call = channel.openCall(Echo.methods.bidi);
    await call.hasNext();
    call[Symbol.dispose]();
    expect((await failure(call.read())).code).toBe(Code.CANCELLED);
    expect((await seen).code).toBe(Code.CANCELLED);
    await handlerDone;
    await channel.shutdown();
  });
});
