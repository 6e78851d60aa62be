import { AsyncLocalStorage } from 'node:async_hooks';
import { Code, insecure, StatusError, tls } from '@switchyard/core';
import { expect, test, vi } from 'vitest';
import { advance, settle, useFakeClock } from './support/clock.js';
import { deferred, dial, failure, pair, retryConfig } from './support/echo.js';
import { DOWN, scriptedNetwork } from './support/scripted.js';

const echoToken = { unary: (_note, { metadata }) => ({ text: metadata.getAll('token').join() }) };

test("the channel's and the call's both apply, afresh for each attempt", async () => {
  let issued = 0;
  const getMetadata = vi.fn(async () => ({ token: `channel-${++issued}` }));
  const unary = vi.fn(echoToken.unary).mockRejectedValueOnce(new StatusError(Code.UNAVAILABLE));
  const options = { callCredentials: { getMetadata }, serviceConfig: retryConfig(), authority: 'orders.test' };
  const { client } = await pair({ unary }, options);
  const reply = await client.unary({}, { callCredentials: { getMetadata: () => ({ token: 'call' }) } });
  expect(reply.text).toBe('channel-2,call');
  expect(getMetadata).lastCalledWith({ path: '/demo.Echo/Unary', authority: 'orders.test', securityLevel: 'privacy' });
});

test("queued calls each get the token of their own caller's context", async () => {
  const user = new AsyncLocalStorage();
  const { client } = await pair(echoToken, { callCredentials: { getMetadata: () => ({ token: user.getStore() }) } });
  const replies = await Promise.all(['ann', 'bob'].map((name) => user.run(name, () => client.unary({}))));
  expect(replies.map(({ text }) => text)).toEqual(['ann', 'bob']);
});

test('on a connection that is too weak, they are not asked and nothing is sent', async () => {
  const network = scriptedNetwork({ securityLevel: 'integrity', onStream: (stream) => stream.reply() });
  const { client } = dial('tcp:a:1', { registry: network.registry });
  const getMetadata = vi.fn(() => ({ token: 'secret' }));
  const error = await failure(client.unary({}, { callCredentials: { getMetadata } }));
  expect(error.message).toMatch(/^UNAUTHENTICATED.*use tls\(\)/);
  expect([getMetadata.mock.calls, network.streams]).toEqual([[], []]);
  await client.unary({}, { callCredentials: { getMetadata, minSecurityLevel: 'integrity' } });
  expect(network.streams[0].head.metadata.get('token')).toBe('secret');
});

test.each([
  ['a plain error', () => Promise.reject(new Error('vault sealed')), /^UNAUTHENTICATED.*vault sealed/],
  ['their own status', () => Promise.reject(new StatusError(Code.UNAVAILABLE, 'later')), /^UNAVAILABLE: later/],
  ["a server's code", () => Promise.reject(new StatusError(Code.NOT_FOUND, 'key')), /^INTERNAL.*NOT_FOUND: key/],
  ['bad metadata', () => ({ token: 'line\nbreak' }), /^UNAUTHENTICATED.*Invalid value for metadata "token"/],
])('credentials that give %s fail the call', async (_name, getMetadata, pattern) => {
  const { client } = await pair({}, { callCredentials: { getMetadata } });
  expect((await failure(client.unary({}))).message).toMatch(pattern);
});

test('the deadline holds while they are being fetched', async () => {
  useFakeClock();
  const network = scriptedNetwork();
  const token = deferred();
  const { client } = dial('tcp:a:1', { registry: network.registry, callCredentials: { getMetadata: () => token } });
  const outcome = failure(client.unary({}, { timeoutMs: 100 }));
  await advance(100);
  expect((await outcome).code).toBe(Code.DEADLINE_EXCEEDED);
  token.resolve({});
  await settle();
  expect(network.streams).toEqual([]);
});

test('if the connection goes meanwhile, even a call too large to retry takes the next', async () => {
  useFakeClock();
  const network = scriptedNetwork({ onStream: (stream) => stream.reply(stream.notes[0]) });
  const token = deferred();
  const options = { registry: network.registry, callCredentials: { getMetadata: () => token } };
  const reply = dial('tcp:a:1', { ...options, retryBufferBytesPerCall: 0 }).client.unary({ n: 5 });
  await advance(1000);
  network.connections[0].lose(DOWN);
  token.resolve({});
  expect((await reply).n).toBe(5);
  expect(network.streams.map(({ connection }) => connection)).toEqual([network.connections[1]]);
});

test('a record gives each address type its credentials, and local() to the rest', async () => {
  for (const [credentials, kinds] of [
    [{ TCP: tls() }, ['tls', 'local']],
    [insecure(), ['insecure', 'insecure']],
  ]) {
    const network = scriptedNetwork();
    const options = { registry: network.registry, credentials, balancer: 'round_robin' };
    await dial(['tcp:a:1', 'other:b'], options).channel.waitForReady();
    expect(network.connections.map(({ options }) => options.credentials.kind)).toEqual(kinds);
  }
});
