import { createClient } from '@switchyard/client';
import { Code, createContextKey, StatusError } from '@switchyard/core';
import { expect, onTestFinished, test, vi } from 'vitest';
import { dial, Echo, failure, numbers, pair, serve } from './support/echo.js';

const user = createContextKey('user');

test("values go from a caller to its interceptors, and from a server's interceptors to that call's handler", async () => {
  const fromHeader = ({ values, metadata }, next) => {
    if (metadata.has('user')) values.set(user, metadata.get('user'));
    return next();
  };
  const unary = (_note, { values }) => ({ text: values.get(user) ?? values.get(createContextKey('user')) ?? 'nobody' });
  const { address } = await serve({ unary }, { interceptors: [fromHeader] });
  const toHeader = ({ values, metadata }, next) => {
    if (values.has(user)) metadata.set('user', values.get(user));
    values.delete(user);
    return next();
  };
  const { client } = dial(address, { interceptors: [toHeader] });
  const shared = new Map([[user, 'bo']]);
  const replies = await Promise.all(
    [[[user, 'ann']], undefined, shared, shared].map((values) => client.unary({}, { values })),
  );
  expect(replies.map(({ text }) => text)).toEqual(['ann', 'nobody', 'bo', 'bo']);
  expect((await failure(client.unary({}, { values: { user: 'ann' } }))).message).toContain('[[user, ann]]');
});

test("a service's interceptors run inside the server's, and a client's inside the channel's, for it alone", async () => {
  const log = [];
  const tag = (name) => (_call, next) => {
    log.push(name);
    return next();
  };
  const { server, address } = await serve({}, { interceptors: [tag('server')] });
  const path = (method) => method.path.replace('demo.Echo', 'demo.Other');
  const methods = Object.entries(Echo.methods).map(([name, method]) => [name, { ...method, path: path(method) }]);
  const Other = { name: 'demo.Other', methods: Object.fromEntries(methods) };
  server.addService(Other, { unary: (note) => note }, { interceptors: [tag('service')] });
  const { channel, client } = dial(address, { interceptors: [tag('channel')] });
  const other = createClient(Other, channel, { interceptors: [tag('client')] });

  await other.unary({});
  expect(log.splice(0)).toEqual(['channel', 'client', 'server', 'service']);
  expect((await failure(other.up([]))).code).toBe(Code.UNIMPLEMENTED);
  expect(log.splice(0)).toEqual(['channel', 'client', 'server', 'service']);
  await client.unary({});
  expect(log).toEqual(['channel', 'server']);

  expect(() => createClient(Echo, channel, { interceptor: [] })).toThrow('no option "interceptor"');
  expect(() => createClient(Echo, channel, { interceptors: tag('one') })).toThrow('an array of functions');
});

test("a client's error names its method, however the call failed", async () => {
  const refuse = () => {
    throw new StatusError(Code.NOT_FOUND);
  };
  const { client, channel } = await pair({ unary: refuse, down: refuse, bidi: refuse });
  const seen = [];
  const watch = (_call, next) => next().catch((error) => seen.push(error.method));
  const errors = await Promise.all(
    [
      client.unary({}),
      client.unary({}, { timeoutMs: 0 }),
      createClient(Echo, channel, { interceptors: [refuse] }).unary({}),
      createClient(Echo, channel, { interceptors: [watch] }).unary({}),
      numbers(client.down({})),
      channel.openCall(Echo.methods.bidi).read(),
    ].map(failure),
  );
  const names = ['Unary', 'Unary', 'Unary', 'Unary', 'Down', 'Bidi'];
  expect(errors.map(({ method }) => method)).toEqual(names.map((name) => `/demo.Echo/${name}`));
  expect(seen).toEqual(['/demo.Echo/Unary']);
  expect(new StatusError(Code.NOT_FOUND).method).toBeUndefined();
});

test.each([
  ['headers', 'use "metadata"'],
  ['onHeader', 'use "onHeaders"'],
  ['timeoutMS', 'use "timeoutMs"'],
  ['singal', 'use "signal"'],
  ['interceptors', 'createClient()'],
  ['colour', 'the options are signal, timeoutMs'],
])('the unknown call option %s gives one warning', async (name, advice) => {
  const emitWarning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => emitWarning.mockRestore());
  const { client } = await pair({});
  for (const n of [1, 2]) expect((await client.unary({ n }, { [name]: {}, waitForReady: true })).n).toBe(n);
  expect(emitWarning.mock.calls).toEqual([[expect.stringContaining(advice)]]);
});
