import { AsyncLocalStorage } from 'node:async_hooks';
import { bytesCodec, Code, StatusError } from '@switchyard/core';
import { describe, expect, test, vi } from 'vitest';
import { advance, settle, useFakeClock } from './support/clock.js';
import { dial, Echo, failure, manualResolver, numbers, pair, retryConfig } from './support/echo.js';
import { DOWN, scriptedNetwork } from './support/scripted.js';

const passOn = async (_call, next) => await next();

const SHAPES = {
  unary: async function placeOrder({ client }, options) {
    await client.unary({}, options);
  },
  down: async function placeOrder({ client }, options) {
    for await (const _ of client.down({}, options));
  },
  up: async function placeOrder({ client }, options) {
    await client.up([{}], options);
  },
  bidi: async function placeOrder({ client }, options) {
    for await (const _ of client.bidi([{}], options));
  },
  read: async function placeOrder({ channel }, options) {
    await channel.openCall(Echo.methods.bidi, options).read();
  },
  write: async function placeOrder({ channel }, options) {
    const call = channel.openCall(Echo.methods.bidi, options);
    for (;;) await call.write({});
  },
};

describe("an error's stack names the caller", () => {
  const translate = (_call, next) => next().catch(() => Promise.reject(new StatusError(Code.ABORTED)));
  const refuse = async () => {
    await settle();
    throw new StatusError(Code.PERMISSION_DENIED);
  };

  test.each([
    ['no interceptor', []],
    ['one', [(_call, next) => next()]],
    ['twenty', Array(20).fill(passOn)],
    ['one that replaces the error', [translate]],
    ['one that refuses the call', [refuse]],
  ])('in every shape, with %s', async (_name, interceptors) => {
    const dialled = dial('inproc:nobody', { interceptors });
    for (const [shape, placeOrder] of Object.entries(SHAPES)) {
      expect((await failure(placeOrder(dialled))).stack, shape).toContain('placeOrder');
    }
  });

  test('in a ping and a wait for readiness', async () => {
    const { channel } = dial('inproc:nobody');
    async function checkUp(method) {
      await channel[method]({ timeoutMs: 1 });
    }
    for (const method of ['ping', 'waitForReady']) expect((await failure(checkUp(method))).stack).toContain('checkUp');
  });

  test("an interceptor's own error stays itself, keeps its origin, and does not grow", async () => {
    const makeShared = () => new StatusError(Code.PERMISSION_DENIED);
    const shared = makeShared();
    const dialled = dial('inproc:nobody', { interceptors: [() => Promise.reject(shared)] });
    for (let i = 0; i < 3; i++) expect(await failure(SHAPES.unary(dialled))).toBe(shared);
    expect(shared.stack.match(/makeShared|placeOrder/g)).toEqual(['makeShared', 'placeOrder']);
  });
});

test.each([
  ['itself', (context) => context, [], undefined],
  ['with a deadline', (context) => context, [], 60_000],
  ['spread', (context) => ({ ...context, timeoutMs: 60_000 }), [], undefined],
  ['behind an interceptor', (context) => context, [passOn], undefined],
])("a handler's context is refused as call options: %s", async (_name, toOptions, interceptors, timeoutMs) => {
  const reached = vi.fn();
  const backend = await pair({ unary: reached, down: reached, up: reached, bidi: reached }, { interceptors });
  const messages = [];
  async function unary(_note, context) {
    for (const call of Object.values(SHAPES)) messages.push((await failure(call(backend, toOptions(context)))).message);
    return {};
  }
  await (await pair({ unary })).client.unary({}, { metadata: { authorization: 'secret' }, timeoutMs });
  expect(messages).toEqual(Array(6).fill(expect.stringMatching(/^INTERNAL.*\{ parent: context \}/)));
  expect(reached).not.toHaveBeenCalled();
});

test("no callback runs in another caller's AsyncLocalStorage context", async () => {
  useFakeClock();
  const user = new AsyncLocalStorage();
  const seen = new Set();
  const note = (what) => void seen.add(`${what}: ${user.getStore() ?? 'nobody'}`);
  const network = scriptedNetwork({ onDial: () => note('dial') });
  const manual = manualResolver(['tcp:a:1']);
  const watch = (target, listener) => {
    note('resolver');
    manual.watch(target, listener);
    return { refresh: () => note('resolver'), close: () => note('resolver') };
  };
  const createPicker = ([first]) => {
    note('createPicker');
    return ({ metadata }) => note(`${metadata.get('name')}'s pick`) ?? first;
  };
  const names = new Map();
  const observer = (event) => {
    const call = event.call ?? event.attempt?.call;
    if (event.type === 'call-start') names.set(call, user.getStore());
    if (call !== undefined) note(`${names.get(call)}'s event`);
    else if (event.type === 'state') note('state event');
  };
  const hooked = ({ metadata }, next) => {
    const hook = () => note(`${metadata.get('name')}'s hook`);
    return next({ onRequest: hook, onHeaders: hook, onResponse: hook }).finally(hook);
  };
  const getMetadata = ({ path }) => {
    if (path.endsWith('/Watch')) note('health credentials');
    return {};
  };
  const { client, channel } = dial('manual:x', {
    registry: network.registry,
    resolvers: [{ scheme: 'manual', watch }],
    balancers: [{ name: 'first', createPicker }],
    balancer: 'first',
    serviceConfig: retryConfig({}, { healthCheckConfig: { serviceName: '' } }),
    observers: [observer],
    interceptors: [hooked],
    callCredentials: { getMetadata },
  });
  user.run('watcher', () => channel.watchState(() => note('state listener')));

  function call(name) {
    const own = () => note(`${name}'s callback`);
    const next = () => own() ?? { value: { payload: Buffer.alloc(100_000) } };
    const requests = { [Symbol.iterator]: () => ({ next, return: own }) };
    const callCredentials = { getMetadata: () => own() ?? {} };
    return numbers(client.bidi(requests, { metadata: { name }, onHeaders: own, onTrailers: own, callCredentials }));
  }
  const calls = ['ann', 'bob'].map((name) => user.run(name, call, name));
  // Whatever a transport reports may come in the context of any caller.
  await user.run('eve', async () => {
    await settle();
    network.connections[0].ready();
    await settle();
    network.streams[0].receiveObject(Buffer.from([8, 1]), bytesCodec, 2);
    await settle();
    for (const stream of network.streams.slice(1)) stream.end(Code.UNAVAILABLE);
    await advance(10);
    for (const stream of network.streams.slice(3)) stream.reply();
    await Promise.all(calls);
    network.connections[0].lose(DOWN);
    await advance(200);
    await channel.close();
  });

  const shared = ['dial', 'resolver', 'createPicker', 'state event', 'health credentials'];
  const own = ['pick', 'event', 'hook', 'callback'];
  expect(seen).toEqual(
    new Set([
      'state listener: watcher',
      ...shared.map((what) => `${what}: nobody`),
      ...['ann', 'bob'].flatMap((name) => own.map((what) => `${name}'s ${what}: ${name}`)),
    ]),
  );
});
