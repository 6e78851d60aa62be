import { AsyncLocalStorage } from 'node:async_hooks';
import { Code, type MessageHooks, type ObserverEvent, StatusError } from '@switchyard/core';
import type { ServerInterceptor } from '@switchyard/server';
import { describe, expect, it, vi } from 'vitest';
import { collect, Echo, echo, failureOf, gate, nextTurn, serve } from './support.js';

const deny = () => {
  throw new StatusError(Code.UNAUTHENTICATED, 'who are you?');
};

describe('interceptors', () => {
  it('wrap every shape in one form, the first outermost', async () => {
    const tagging =
      (tag: string): ServerInterceptor =>
      async (context, next) => {
        await next({
          onRequest: (message) => `${message}${tag}`,
          onResponse: (message) => `${message}${tag.toUpperCase()}`,
        });
        context.trailers.append('left', tag);
      };
    const { client } = await serve(echo, { interceptors: [tagging('a'), tagging('b')] });
    const onTrailers = vi.fn();
    expect(await client.unary(1, { onTrailers })).toBe('1abBA');
    expect(await collect(client.down(1))).toEqual(['1abBA', '1abBA']);
    expect(await client.up([1, 2])).toBe('1ab2abBA');
    expect(await collect(client.bidi([1, 2]))).toEqual(['1abBA', '2abBA']);
    expect(onTrailers.mock.calls[0]?.[0].getAll('left')).toEqual(['b', 'a']);
  });

  it('can turn the very error of a handler into a status, but cannot hide it', async () => {
    const missing = new RangeError('no row');
    const translate: ServerInterceptor = (context, next) =>
      next().catch((error) => {
        if (error === missing && context.metadata.has('translate')) throw new StatusError(Code.NOT_FOUND);
      });
    const { client, errors } = await serve({ unary: () => Promise.reject(missing) }, { interceptors: [translate] });
    expect((await failureOf(client.unary(1, { metadata: { translate: '' } }))).code).toBe(Code.NOT_FOUND);
    expect((await failureOf(client.unary(1))).code).toBe(Code.UNKNOWN);
    expect(errors).toEqual([missing]);
  });

  it.each<[string, ServerInterceptor, Code]>([
    ['throws', deny, Code.UNAUTHENTICATED],
    ['never calls next', () => {}, Code.INTERNAL],
    ['calls next twice', (_context, next) => Promise.all([next(), next()]), Code.UNKNOWN],
    ['calls next again', (_context, next) => next().then(() => next()), Code.UNKNOWN],
  ])('fail the call if one %s', async (_name, interceptor, code) => {
    const { client } = await serve(echo, { interceptors: [interceptor] });
    expect((await failureOf(client.unary(1))).code).toBe(code);
  });

  it.each<keyof MessageHooks>(['onRequest', 'onHeaders', 'onResponse'])('fail the call from %s', async (hook) => {
    const { client } = await serve(
      {
        ...echo,
        down(request, context) {
          try {
            context.sendHeaders();
          } catch {
            // A handler must not be able to overrule the hook.
          }
          return [request];
        },
      },
      { interceptors: [(_context, next) => next({ [hook]: deny })] },
    );
    expect((await failureOf(client.unary(1))).code).toBe(Code.UNAUTHENTICATED);
    expect((await failureOf(collect(client.down(1)))).code).toBe(Code.UNAUTHENTICATED);
  });

  it('see the end of a call that the client abandons', async () => {
    const ended = gate<StatusError>();
    const { channel } = await serve(echo, { interceptors: [(_context, next) => next().catch(ended.open)] });
    const call = channel.openCall(Echo.methods.bidi);
    await call.write(1);
    await call.read();
    call.cancel();
    expect((await ended.opened).code).toBe(Code.CANCELLED);
  });

  it('pass their AsyncLocalStorage to a handler, however late its request or its turn to write', async () => {
    const storage = new AsyncLocalStorage<string>();
    const { channel } = await serve(
      {
        *down() {
          for (let i = 0; i < 3; i++) yield `${storage.getStore()}`.padEnd(300_000);
        },
      },
      { interceptors: [(_context, next) => storage.run('inside', next)] },
    );
    const call = channel.openCall(Echo.methods.down);
    await channel.ping();
    await call.write(1);
    call.halfClose();
    expect((await collect(call)).map((reply) => String(reply).trim())).toEqual(['inside', 'inside', 'inside']);
  });

  it("run no hook inside the handler's own read or sendHeaders()", async () => {
    let isInside = false;
    const inside = <T>(action: () => T) => {
      isInside = true;
      const result = action();
      isInside = false;
      return result;
    };
    const seen: boolean[] = [];
    const note = () => void seen.push(isInside);
    const { client } = await serve(
      {
        async up(requests, context) {
          await nextTurn();
          inside(() => context.sendHeaders());
          const reader = requests[Symbol.asyncIterator]();
          let all = '';
          for (;;) {
            const { done, value } = await inside(() => reader.next());
            if (done) return all;
            all += value;
          }
        },
      },
      { interceptors: [(_context, next) => next({ onRequest: note, onHeaders: note })] },
    );
    expect([await client.up([1, 2]), seen]).toEqual(['12', [false, false, false]]);
  });

  it.each<[string, () => string | Promise<string>]>([
    ['replies at once', () => ''],
    ['fails at once', deny],
    ['replies later', () => nextTurn().then(() => '')],
  ])('pass the headers once, as they were sent, if the handler then %s', async (_name, finish) => {
    const { client } = await serve(
      {
        unary(_request, context) {
          context.sendHeaders({ from: 'handler' });
          context.headers.append('from', 'too late');
          return finish();
        },
      },
      { interceptors: [(_context, next) => next({ onHeaders: (headers) => void headers.append('from', 'hook') })] },
    );
    const onHeaders = vi.fn();
    await client.unary(1, { onHeaders }).catch(() => {});
    expect(onHeaders.mock.calls.map(([headers]) => headers.getAll('from'))).toEqual([['handler', 'hook']]);
  });

  it('pass their AsyncLocalStorage to the hook of a request that comes late', async () => {
    const storage = new AsyncLocalStorage<string>();
    const hooks = { onRequest: () => storage.getStore() };
    const { client } = await serve(echo, { interceptors: [(_context, next) => storage.run('inside', next, hooks)] });
    expect([await client.unary(1), await client.up([1])]).toEqual(['inside', 'inside']);
  });

  it('may give up on a handler, which is signalled, keeps its place and has its error reported', async () => {
    const [started, release] = [gate<AbortSignal>(), gate()];
    const late = new Error('late');
    const impatient: ServerInterceptor = (context, next) =>
      context.method.requestStream ? Promise.race([next(), started.opened.then(deny)]) : next();
    const unary = vi.fn(() => 1);
    const { client, errors } = await serve(
      {
        unary,
        async up(_requests, { signal }) {
          started.open(signal);
          await release.opened;
          throw late;
        },
      },
      { interceptors: [impatient], maxCallsPerConnection: 1 },
    );
    expect((await failureOf(client.up([]))).code).toBe(Code.UNAUTHENTICATED);
    const waiting = client.unary(1);
    await nextTurn().then(nextTurn);
    expect([(await started.opened).aborted, unary.mock.calls.length]).toEqual([true, 0]);
    release.open();
    expect([await waiting, errors]).toEqual([1, [late]]);
  });
});

describe('admit', () => {
  it.each([
    ['throws a status', deny, Code.UNAUTHENTICATED],
    ['returns a status', () => new StatusError(Code.UNAUTHENTICATED), Code.UNAUTHENTICATED],
    ['resolves to an error', async () => new Error('no such user'), Code.UNKNOWN],
    ['returns false', () => false, Code.PERMISSION_DENIED],
    ['resolves to false', () => nextTurn().then(() => false), Code.PERMISSION_DENIED],
    ['breaks', () => JSON.parse(''), Code.UNKNOWN],
  ])('refuses a call, with no message read and no interceptor run, if it %s', async (_name, refuse, code) => {
    const interceptor = vi.fn<ServerInterceptor>((_context, next) => next());
    const observer = vi.fn<(event: ObserverEvent) => void>();
    const { client } = await serve(echo, {
      admit: ({ metadata }) => metadata.has('token') || refuse(),
      interceptors: [interceptor],
      observers: [observer],
    });
    expect((await failureOf(client.unary(1))).code).toBe(code);
    expect(interceptor).not.toHaveBeenCalled();
    expect(observer).not.toHaveBeenCalledWith(expect.objectContaining({ type: 'message-received' }));
    expect(await client.unary(2, { metadata: { token: 't' } })).toBe(2);
  });
});

it('an observer follows a server from start to finish', async () => {
  const events: ObserverEvent[] = [];
  const { client, server } = await serve(echo, { observers: [(event) => events.push(event)] });
  await collect(client.down('abc'));
  await server.shutdown();
  const types = events.map(({ type }) => type);
  expect(types.filter((type) => type !== 'listener-close').join(' ')).toBe(
    'open listener-open connection-open call-start message-received message-sent message-sent call-end ' +
      'connection-shutdown connection-close close',
  );
  expect(types).toContain('listener-close');
  expect(events.find(({ type }) => type === 'call-end')).toMatchObject({
    call: { path: '/test.Echo/Down', isKnownMethod: true, owner: { kind: 'server' } },
    status: { code: Code.OK },
    bytesReceived: 5,
    bytesSent: 10,
  });
});
