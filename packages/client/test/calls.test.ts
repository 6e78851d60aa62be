import { AsyncLocalStorage } from 'node:async_hooks';
import { getEventListeners } from 'node:events';
import { createChannel, createClient } from '@switchyard/client';
import { Code, jsonCodec, Metadata, StatusError } from '@switchyard/core';
import { describe, expect, test, vi } from 'vitest';
import { advance, settle, useFakeClock } from './support/clock.js';
import { deferred, dial, Echo, failure, hanging, numbers, pair, registry, serve } from './support/echo.js';
import { scriptedNetwork } from './support/scripted.js';

describe('shapes', () => {
  test('all four work, from sync and async iterables', async () => {
    const { client } = await pair();
    async function* slowly() {
      yield { n: 1 };
      await settle();
      yield { n: 2 };
    }
    expect(await client.unary({ text: 'hi' })).toMatchObject({ text: 'hi', n: 0 });
    expect(await numbers(client.down({ n: 3 }))).toEqual([0, 1, 2]);
    expect(await numbers(client.down({ n: 0 }))).toEqual([]);
    expect((await client.up([{ n: 4 }, { n: 5 }])).n).toBe(9);
    expect((await client.up([])).n).toBe(0);
    expect(await numbers(client.bidi(slowly()))).toEqual([1, 2]);
  });

  test('metadata goes out, and headers and trailers come back before the outcome', async () => {
    const { client } = await pair({
      unary(_note, { metadata, headers, trailers }) {
        headers.set('x-head', metadata.get('x-id'));
        trailers.set('x-tail', 'z');
        throw new StatusError(Code.NOT_FOUND, 'no such order');
      },
    });
    const seen = [];
    const onHeaders = (headers) => seen.push(headers.get('x-head'));
    const onTrailers = (trailers) => seen.push(trailers.get('x-tail'));
    const error = await failure(client.unary({}, { metadata: { 'X-Id': 'a' }, onHeaders, onTrailers }));
    expect(seen).toEqual(['a', 'z']);
    expect(error).toMatchObject({ code: Code.NOT_FOUND, statusMessage: 'no such order' });
    expect(error.trailers.get('x-tail')).toBe('z');
  });

  test('a slow reader gets all 100 messages before the failure', async () => {
    const { client } = await pair({
      *down() {
        for (let n = 0; n < 100; n++) yield { n };
        throw new StatusError(Code.ABORTED);
      },
    });
    let count = 0;
    const read = async () => {
      for await (const _ of client.down({})) {
        count++;
        await settle();
      }
    };
    expect((await failure(read())).code).toBe(Code.ABORTED);
    expect(count).toBe(100);
  });

  test.each([
    [0, 'none'],
    [2, 'several'],
  ])('a unary call that is answered with %i messages fails promptly', async (n, word) => {
    const { channel } = await pair();
    const service = { name: Echo.name, methods: { down: { ...Echo.methods.down, responseStream: false } } };
    const error = await failure(createClient(service, channel).down({ n }));
    expect(error).toMatchObject({ code: Code.UNIMPLEMENTED, statusMessage: expect.stringContaining(word) });
  });

  test('leaving the loop over an endless stream cancels the handler and closes the requests', async () => {
    const [handlerDone, requestsDone] = [deferred(), deferred()];
    function* endless(done) {
      try {
        for (;;) yield { n: 1 };
      } finally {
        done.resolve(true);
      }
    }
    const { client } = await pair({ bidi: () => endless(handlerDone) });
    for await (const _ of client.bidi(endless(requestsDone))) break;
    expect(await Promise.all([handlerDone, requestsDone])).toEqual([true, true]);
  });

  test('requests are pulled only as fast as the handler reads, and other calls go on', async () => {
    const { handler, started } = hanging();
    const { client, channel } = await pair({ up: handler });
    let pulled = 0;
    function* requests() {
      for (; ; pulled++) yield { payload: Buffer.alloc(64 * 1024) };
    }
    const outcome = failure(client.up(requests()));
    await started;
    await client.unary({});
    await settle();
    expect(pulled).toBeLessThan(8);
    await channel.close();
    await outcome;
  });

  test('a failing request iterable cancels the call, and the handler sees no clean end', async () => {
    const [first, handled] = [deferred(), deferred()];
    const { client } = await pair({
      async up(notes) {
        first.resolve();
        handled.resolve(await failure(numbers(notes)));
        return {};
      },
    });
    const cause = new Error('disk gone');
    async function* requests() {
      yield { n: 1 };
      await first;
      throw cause;
    }
    expect(await failure(client.up(requests()))).toMatchObject({ code: Code.CANCELLED, cause });
    expect((await handled).code).toBe(Code.CANCELLED);
  });

  test("the caller's code keeps its AsyncLocalStorage context, though the call was queued", async () => {
    const storage = new AsyncLocalStorage();
    const { client } = await pair();
    const seen = new Set();
    const note = (what) => seen.add(`${what} ${storage.getStore()}`);
    function* requests() {
      for (let i = 0; i < 10; i++) {
        note('request');
        yield { payload: Buffer.alloc(100_000) };
      }
    }
    const options = { onHeaders: () => note('headers'), onTrailers: () => note('trailers') };
    await Promise.all([
      storage.run('other', () => client.unary({})),
      storage.run('mine', () => client.up(requests(), options)),
    ]);
    expect([...seen]).toEqual(['request mine', 'headers mine', 'trailers mine']);
  });
});

describe('mistakes', () => {
  test.each([
    [{ metadata: { 'bad name': 'x' } }, 'Invalid metadata name'],
    [{ timeoutMs: '5' }, 'timeoutMs must be a number'],
    [{ timeoutMs: Number.NaN }, 'timeoutMs must be a number'],
    [{ deadline: new Date() }, 'no option "deadline"; use timeoutMs'],
    [{ timeout: 5 }, 'no option "timeout"'],
    [new Metadata({ token: 'x' }), 'such as { metadata'],
    [{ maxReceiveMessageBytes: -1 }, 'maxReceiveMessageBytes must be'],
    [{ borrowMessages: true }, 'openCall()'],
  ])('the call options %o are refused before anything is sent', async (options, text) => {
    const unary = vi.fn(() => ({}));
    const { client } = await pair({ unary });
    expect((await failure(client.unary({}, options))).message).toContain(text);
    await client.unary({});
    expect(unary).toHaveBeenCalledTimes(1);
  });

  test('a request that is no message, or no iterable, fails its call alone', async () => {
    const { client } = await pair();
    expect((await failure(client.unary(undefined))).code).toBe(Code.INTERNAL);
    expect((await failure(client.up({ n: 1 }))).message).toContain('pass an iterable');
    expect((await client.unary({ n: 1 })).n).toBe(1);
  });

  test('a reply that does not decode is INTERNAL', async () => {
    const { channel } = await pair();
    const service = { name: Echo.name, methods: { unary: { ...Echo.methods.unary, responseCodec: jsonCodec() } } };
    expect((await failure(createClient(service, channel).unary({ n: 1 }))).message).toMatch(/^INTERNAL: the reply/);
  });

  test.each(['onHeaders', 'onTrailers'])('a throwing %s fails the call', async (name) => {
    const { client } = await pair();
    const cause = new Error('oops');
    const thrower = () => {
      throw cause;
    };
    expect(await failure(client.unary({}, { [name]: thrower }))).toMatchObject({ code: Code.CANCELLED, cause });
  });

  test("a call's size limit beats its channel's", async () => {
    const { client } = await pair({}, { maxReceiveMessageBytes: 100, maxSendMessageBytes: 1000 });
    const note = { payload: Buffer.alloc(500) };
    expect((await failure(client.unary({ payload: Buffer.alloc(1001) }))).message).toContain('maxSendMessageBytes');
    expect((await failure(client.unary(note))).message).toMatch(/^RESOURCE_EXHAUSTED.*maxReceiveMessageBytes/);
    expect((await client.unary(note, { maxReceiveMessageBytes: 600 })).payload).toHaveLength(500);
  });

  test.each([
    [{ idleTimeout: 5 }, 'idleTimeout'],
    [{ maxAttempts: 0 }, 'maxAttempts'],
    [{ balancer: 'fastest' }, 'the known ones are pick_first, round_robin'],
    [{ credentials: { tpc: { kind: 'insecure' } } }, 'credentials.tpc'],
    [{ authority: 'a\r\nb' }, 'authority'],
    [{ happyEyeballsDelayMs: 5 }, 'happyEyeballsDelayMs'],
  ])('the channel options %o are refused by name', (options, text) => {
    expect(() => createChannel('inproc:x', { registry, ...options })).toThrow(text);
  });

  test('createClient and openCall say what they take', () => {
    const { channel } = dial('inproc:x');
    expect(() => createClient(channel, Echo)).toThrow('takes a service and a channel');
    expect(() => channel.openCall('bidi')).toThrow('takes a method');
  });
});

describe('deadlines and signals', () => {
  test('the deadline ends the call on time and reaches the handler', async () => {
    useFakeClock();
    const { handler, started, cancelled } = hanging();
    const { client } = await pair({ unary: handler });
    const ended = vi.fn();
    client.unary({}, { timeoutMs: 500 }).catch(ended);
    expect((await started).deadline.getTime()).toBe(Date.now() + 500);
    await advance(499);
    expect(ended).not.toHaveBeenCalled();
    await advance(1);
    expect(ended.mock.calls).toMatchObject([[{ code: Code.DEADLINE_EXCEEDED }]]);
    await cancelled;
  });

  test('a deadline that has already passed never reaches the handler, whatever the state', async () => {
    const unary = vi.fn(() => ({}));
    const { client } = await pair({ unary });
    await client.unary({});
    const broken = dial('inproc:nobody').client;
    await failure(broken.unary({}));
    for (const each of [client, broken]) {
      expect((await failure(each.unary({}, { timeoutMs: 0 }))).code).toBe(Code.DEADLINE_EXCEEDED);
    }
    await settle();
    expect(unary).toHaveBeenCalledTimes(1);
  });

  test.each([2 ** 32, Number.POSITIVE_INFINITY])('a timeout of %d ms does not fire early', async (timeoutMs) => {
    useFakeClock();
    const network = scriptedNetwork();
    const reply = dial('tcp:a:1', { registry: network.registry }).client.unary({}, { timeoutMs });
    await advance(60_000);
    network.streams[0].reply({ n: 1 });
    expect((await reply).n).toBe(1);
  });

  test('aborting cancels with the reason as the cause, before the call or during it', async () => {
    const { handler, started, cancelled } = hanging();
    const { client } = await pair({ unary: handler });
    const controller = new AbortController();
    const outcome = failure(client.unary({}, { signal: controller.signal }));
    await started;
    const cause = new Error('user left');
    controller.abort(cause);
    expect(await outcome).toMatchObject({ code: Code.CANCELLED, cause });
    expect((await cancelled).code).toBe(Code.CANCELLED);
    const late = client.down({ n: 1 }, { signal: controller.signal });
    expect(await failure(numbers(late))).toMatchObject({ code: Code.CANCELLED, cause });
  });

  test('many calls share one listener on a signal, and leave none', async () => {
    const { client } = await pair();
    const { signal } = new AbortController();
    const calls = Array.from({ length: 50 }, () => client.unary({}, { signal }));
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    await Promise.all(calls);
    expect(getEventListeners(signal, 'abort')).toHaveLength(0);
  });

  test('cancelling inside a callback gives one status', async () => {
    const { client } = await pair();
    const controller = new AbortController();
    const onTrailers = vi.fn();
    const options = { signal: controller.signal, onHeaders: () => controller.abort(), onTrailers };
    expect((await failure(client.unary({}, options))).code).toBe(Code.CANCELLED);
    await settle();
    expect(onTrailers).toHaveBeenCalledTimes(1);
  });

  test("parent passes on a handler's deadline and cancellation", async () => {
    useFakeClock();
    const { handler, started, cancelled } = hanging();
    const backend = dial((await serve({ unary: handler })).address).client;
    const { client } = await pair({ unary: (note, parent) => backend.unary(note, { parent, timeoutMs: 9000 }) });
    const controller = new AbortController();
    const outcome = failure(client.unary({}, { timeoutMs: 700, signal: controller.signal }));
    expect((await started).deadline.getTime()).toBe(Date.now() + 700);
    controller.abort();
    expect((await cancelled).code).toBe(Code.CANCELLED);
    await outcome;
  });
});

test('a timeout beyond what a Date can hold still gives a deadline that can be passed on', async () => {
  const backend = await pair({ unary: (_note, { deadline }) => ({ text: deadline.toISOString() }) });
  const { client } = await pair({ unary: (note, context) => backend.client.unary(note, { parent: context }) });
  const { text } = await client.unary({}, { timeoutMs: Number.MAX_SAFE_INTEGER });
  expect(new Date(text).getFullYear()).toBeGreaterThan(10_000);
});

test('requests that fail after the server has ended the call cost no unread reply', async () => {
  const { client } = await pair({ bidi: () => [{ n: 1 }, { n: 2 }] });
  const broken = deferred();
  async function* requests() {
    yield {};
    await broken;
    throw new Error('too late to matter');
  }
  const replies = client.bidi(requests());
  await settle();
  broken.resolve();
  await settle();
  expect(await numbers(replies)).toEqual([1, 2]);
});

test('a request that waits is refused if its codec miscounts, so that no stale memory is sent', async () => {
  const { channel } = await pair();
  const requestCodec = { ...jsonCodec(), encodeInto: (_message, sink) => sink.reserve(4) ?? 200 };
  const client = createClient({ ...Echo, methods: { unary: { ...Echo.methods.unary, requestCodec } } }, channel);
  expect(await failure(client.unary({}))).toMatchObject({
    code: Code.INTERNAL,
    statusMessage: expect.stringMatching(/return its size/),
  });
});
