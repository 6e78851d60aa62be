import { Code, createBufferPool, StatusError } from '@switchyard/core';
import { createRegistry } from '@switchyard/registry';
import { inprocTransport } from '@switchyard/transport-inproc';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { advance, settle, useFakeClock } from './support/clock.js';
import { dial, Echo, failure, manualResolver, numbers, pair, retryConfig } from './support/echo.js';
import { DOWN, scriptedNetwork } from './support/scripted.js';

const stall = () => {};
const unavailable = (stream) => stream.end(Code.UNAVAILABLE);
const succeed = (stream) => stream.reply();
const pushback = (ms) => (stream) => stream.end(Code.UNAVAILABLE, { 'grpc-retry-pushback-ms': ms });
const unseen = (progress) => (stream) => stream.end(Code.UNAVAILABLE, {}, progress);
const SLOW = { initialBackoff: '1s', maxBackoff: '5s', backoffMultiplier: 2 };

/** Each attempt meets the next of `script`, and the last of them over again. */
function scripted(serviceConfig, script, options) {
  const network = scriptedNetwork({ onStream: (stream) => (script.length > 1 ? script.shift() : script[0])(stream) });
  return { network, script, ...dial('tcp:a:1', { registry: network.registry, serviceConfig, ...options }) };
}

/** The code of one unary call, after all the time that it can need. */
async function codeOf(client, options, note = {}) {
  const outcome = client.unary(note, options).then(
    () => Code.OK,
    ({ code }) => code,
  );
  await advance(100_000);
  return outcome;
}

const previousAttempts = ({ streams }) => streams.map(({ head }) => head.metadata.get('grpc-previous-rpc-attempts'));

beforeEach(() => useFakeClock());

describe('retries', () => {
  test('back off up to the cap, count their attempts for the server, and give the last status', async () => {
    const { network, client } = scripted(retryConfig(SLOW), [unavailable]);
    expect(await codeOf(client)).toBe(Code.UNAVAILABLE);
    expect(network.sendTimes()).toEqual([0, 1000, 3000, 7000, 12_000]);
    expect(previousAttempts(network)).toEqual([undefined, '1', '2', '3', '4']);
  });

  test.each([
    [0, 800],
    [1, 1200],
  ])('have a fifth of jitter (random %d)', async (random, delayMs) => {
    Math.random.mockReturnValue(random);
    const { network, client } = scripted(retryConfig(SLOW), [unavailable, succeed]);
    expect([await codeOf(client), network.sendTimes()]).toEqual([Code.OK, [0, delayMs]]);
  });

  test.each([
    [{}, 5],
    [{ maxAttempts: 7 }, 7],
    [{ maxAttempts: 1 }, 1],
  ])("are capped by the channel's %o", async (options, attempts) => {
    const { network, client } = scripted(retryConfig({ maxAttempts: 100 }), [unavailable], options);
    await codeOf(client);
    expect(network.streams).toHaveLength(attempts);
  });

  test('stop at a code that is not listed, pushback or not', async () => {
    const other = (stream) => stream.end(Code.INTERNAL, { 'grpc-retry-pushback-ms': '1' });
    const { network, client } = scripted(retryConfig(), [unavailable, other]);
    expect([await codeOf(client), network.streams.length]).toEqual([Code.INTERNAL, 2]);
  });

  test('stop once headers have arrived', async () => {
    const unary = vi.fn((_note, context) => {
      context.sendHeaders();
      throw new StatusError(Code.UNAVAILABLE);
    });
    const { client } = await pair({ unary }, { serviceConfig: retryConfig() });
    expect([await codeOf(client), unary.mock.calls.length]).toEqual([Code.UNAVAILABLE, 1]);
  });

  test('share one deadline, whose error names the last failure', async () => {
    const { network, client } = scripted(retryConfig(SLOW), [unavailable]);
    const outcome = failure(client.unary({}, { timeoutMs: 2500 }));
    await advance(10_000);
    expect((await outcome).message).toMatch(/^DEADLINE_EXCEEDED.*waiting to retry after UNAVAILABLE: as scripted/);
    expect(network.streams.map(({ head }) => head.timeoutMs)).toEqual([2500, 1500]);
  });

  test('cover a failure to connect, and go on through a shutdown', async () => {
    const { network, client, channel } = scripted(retryConfig({ ...SLOW, initialBackoff: '1.5s' }), [succeed]);
    network.onDial = (connection) => (performance.now() === 0 ? connection.lose(DOWN) : connection.ready());
    const outcome = codeOf(client);
    await channel.shutdown();
    expect([await outcome, network.sendTimes(), previousAttempts(network)]).toEqual([Code.OK, [1500], ['1']]);
  });

  test('each get a new pick', async () => {
    const network = scriptedNetwork({ onStream: unavailable });
    const serviceConfig = retryConfig({ maxAttempts: 2 }, { loadBalancingPolicy: 'round_robin' });
    await codeOf(dial(['tcp:a:1', 'tcp:b:1'], { registry: network.registry, serviceConfig }).client);
    expect(new Set(network.streams.map(({ connection }) => connection.address)).size).toBe(2);
  });

  test('replay metadata, messages and the half-close, ahead of newer writes', async () => {
    const { network, channel } = scripted(retryConfig(SLOW), [stall]);
    const call = channel.openCall(Echo.methods.bidi, { metadata: { 'x-id': 'a' } });
    await call.write({ n: 1 });
    await call.write({ n: 2 });
    unavailable(network.streams[0]);
    await call.write({ n: 3 });
    const held = call.write({ n: 4 });
    call.halfClose();
    await advance(1000);
    await held;
    unavailable(network.streams[1]);
    await advance(2000);
    const last = network.streams[2];
    expect([last.head.metadata.get('x-id'), await numbers(last.notes), last.isHalfClosed]).toEqual([
      'a',
      [1, 2, 3, 4],
      true,
    ]);
    last.reply({ n: 9 });
    expect(await numbers(call)).toEqual([9]);
  });

  test.each(['clone', 'reference', 'serialize'])("in %s mode do not see a handler's changes", async (mode) => {
    const seen = [];
    const unary = (note, { metadata }) => {
      seen.push(`${note.payload} ${metadata.get('x-id')}`);
      note.payload.fill('x');
      metadata.set('x-id', 'spoilt');
      throw new StatusError(Code.UNAVAILABLE);
    };
    const registry = createRegistry([inprocTransport({ mode })]);
    const { client } = await pair({ unary }, { registry, serviceConfig: retryConfig({ maxAttempts: 3 }) });
    await codeOf(client, { metadata: { 'x-id': 'a' } }, { payload: Buffer.from('abc') });
    expect(seen).toEqual(['abc a', 'abc a', 'abc a']);
  });
});

describe('pushback', () => {
  test('sets the wait exactly, starts the series again, and adds no attempt', async () => {
    Math.random.mockReturnValue(1);
    const { network, client } = scripted(retryConfig(SLOW), [unavailable, pushback('70'), unavailable, pushback('0')]);
    await codeOf(client);
    expect(network.sendTimes()).toEqual([0, 1200, 1270, 2470, 2470]);
  });

  test.each([['-1'], ['soon'], ['1.5'], [''], ['2147483648'], [['1', '2']]])('of %j refuses the retry', async (ms) => {
    const { network, client } = scripted(retryConfig(), [pushback(ms)]);
    expect([await codeOf(client), network.streams.length]).toEqual([Code.UNAVAILABLE, 1]);
  });
});

describe('throttling', () => {
  const throttled = retryConfig({}, { retryThrottling: { maxTokens: 6, tokenRatio: 0.5 } });

  async function attemptsOf({ network, client, script }, step) {
    script[0] = step;
    network.streams.length = 0;
    await codeOf(client);
    return network.streams.length;
  }

  test('stops retries at half the tokens, never first attempts, and successes earn them back', async () => {
    const setup = scripted(throttled, []);
    expect(await attemptsOf(setup, unavailable)).toBe(3);
    expect(await attemptsOf(setup, unavailable)).toBe(1);
    for (let i = 0; i < 5; i++) await attemptsOf(setup, succeed);
    expect(await attemptsOf(setup, unavailable)).toBe(2);
  });

  test('counts refusals by pushback, but not other codes or transparent retries', async () => {
    const setup = scripted(throttled, []);
    await attemptsOf(setup, (stream) => stream.end(Code.INTERNAL));
    await attemptsOf(setup, (stream) => (setup.network.streams.length < 4 ? unseen('unsent') : succeed)(stream));
    await attemptsOf(setup, (stream) => stream.end(Code.INTERNAL, { 'grpc-retry-pushback-ms': '-1' }));
    expect(await attemptsOf(setup, unavailable)).toBe(2);
  });

  test('is not refilled by a new resolution', async () => {
    const network = scriptedNetwork({ onStream: unavailable });
    const resolver = manualResolver(['tcp:a:1'], { serviceConfig: throttled });
    const { client } = dial('manual:x', { registry: network.registry, resolvers: [resolver] });
    await codeOf(client);
    resolver.push(['tcp:a:1'], { serviceConfig: throttled });
    await codeOf(client);
    expect(network.streams).toHaveLength(4);
  });

  test('has one count for calls that began under different resolutions, and through idleness', async () => {
    const network = scriptedNetwork();
    const resolver = manualResolver();
    const { client } = dial('manual:x', { registry: network.registry, resolvers: [resolver], idleTimeoutMs: 5000 });
    const calls = Array.from({ length: 8 }, () => {
      resolver.push(['tcp:a:1'], { serviceConfig: throttled });
      return failure(client.unary({}));
    });
    await advance(1);
    const late = Array.from({ length: 8 }, () => {
      resolver.push(['tcp:a:1'], { serviceConfig: throttled });
      return failure(client.unary({}));
    });
    network.onStream = unavailable;
    for (const stream of network.streams.slice(0, 8)) unavailable(stream);
    await advance(10_000);
    await Promise.all([...calls, ...late]);
    expect(network.streams).toHaveLength(16 + 2);
    await codeOf(client);
    expect([resolver.watches, network.streams.length]).toEqual([2, 19]);
  });
});

describe('transparent retries', () => {
  test.each([
    ['never left', [unseen('unsent'), unseen('unsent'), unseen('unsent'), succeed], Code.OK, 4],
    ['was refused', [unseen('refused'), succeed], Code.OK, 2],
    ['was refused twice', [unseen('refused')], Code.UNAVAILABLE, 2],
    ['may have run', [unseen('processed')], Code.UNAVAILABLE, 1],
    ['never can leave', [unseen('unsent')], Code.UNAVAILABLE, 1001],
  ])('need no policy and no wait: a call that %s', async (_name, script, code, attempts) => {
    const { network, client } = scripted(undefined, script);
    expect(await codeOf(client, {}, { n: 7 })).toBe(code);
    const sent = network.streams.map(({ sentAt, notes, head }) => [sentAt, notes[0].n, head.metadata.size]);
    expect(sent).toEqual(Array(attempts).fill([0, 7, 0]));
  });

  test("spend none of a policy's attempts", async () => {
    const { network, client } = scripted(retryConfig({ maxAttempts: 2 }), [unseen('refused'), unavailable]);
    await codeOf(client);
    expect(previousAttempts(network)).toEqual([undefined, undefined, '1']);
  });
});

describe('hedging', () => {
  function hedged(script, policy, rest, options) {
    const hedgingPolicy = { maxAttempts: 3, hedgingDelay: '1s', nonFatalStatusCodes: ['UNAVAILABLE'], ...policy };
    return scripted({ methodConfig: [{ name: [{}], hedgingPolicy }], ...rest }, script, options);
  }
  const cancelled = ({ streams }) => streams.map(({ isCancelled }) => isCancelled);
  const after = (ms, step) => (stream) => setTimeout(step, ms, stream);

  test('adds an attempt at each delay; the first answer wins and the rest are cancelled', async () => {
    const { network, client } = hedged([stall, after(5000, succeed), stall]);
    expect([await codeOf(client), network.sendTimes()]).toEqual([Code.OK, [0, 1000, 2000]]);
    expect([cancelled(network), previousAttempts(network)]).toEqual([
      [true, false, true],
      [undefined, '1', '2'],
    ]);
  });

  test('sends all at once when there is no delay', async () => {
    const { network, client } = hedged([after(50, succeed)], { hedgingDelay: undefined });
    expect([await codeOf(client), network.sendTimes()]).toEqual([Code.OK, [0, 0, 0]]);
  });

  test('a non-fatal code starts the next at once, and the call fails when all have', async () => {
    const { network, client } = hedged([after(100, unavailable), after(5000, unavailable), unavailable]);
    expect([await codeOf(client), network.sendTimes()]).toEqual([Code.UNAVAILABLE, [0, 100, 1100]]);
    expect(cancelled(network)).toEqual([false, false, false]);
  });

  test('any other code ends the call', async () => {
    const { network, client } = hedged([stall, (stream) => stream.end(Code.NOT_FOUND)]);
    expect([await codeOf(client), cancelled(network)]).toEqual([Code.NOT_FOUND, [true, false]]);
  });

  test.each([
    ['-1', [0, 1000]],
    ['3000', [0, 1000, 4000]],
  ])('pushback of %s stops or delays new attempts, and running ones go on', async (ms, times) => {
    const { network, client } = hedged([after(9000, succeed), pushback(ms), stall]);
    expect([await codeOf(client), network.sendTimes()]).toEqual([Code.OK, times]);
  });

  test('throttling drops hedges', async () => {
    const retryThrottling = { maxTokens: 2, tokenRatio: 0.1 };
    const { network, client } = hedged([unavailable, after(9000, succeed)], {}, { retryThrottling });
    expect([await codeOf(client), await codeOf(client), network.streams.length]).toEqual([
      Code.UNAVAILABLE,
      Code.OK,
      2,
    ]);
  });

  test('a full buffer keeps the attempt that has sent most', async () => {
    const { network, channel } = hedged([stall], { maxAttempts: 2 });
    const call = channel.openCall(Echo.methods.bidi);
    await advance(1000);
    for (let i = 0; i < 4; i++) {
      await call.write({ payload: Buffer.alloc(300 * 1024) });
      network.streams[1].receiveCredit(310 * 1024);
    }
    expect([cancelled(network), network.streams.map(({ notes }) => notes.length)]).toEqual([
      [true, false],
      [1, 4],
    ]);
  });
});

describe('the buffers', () => {
  const note = { payload: Buffer.alloc(600) };

  test('a call that outgrows its buffer is still sent, once', async () => {
    const { network, client } = scripted(retryConfig(), [unavailable], { retryBufferBytesPerCall: 500 });
    expect(await codeOf(client, {}, note)).toBe(Code.UNAVAILABLE);
    expect(network.streams.map(({ notes }) => notes[0].payload.length)).toEqual([600]);
  });

  test('one that outgrows it between attempts gets the attempt that was due', async () => {
    const { network, channel } = scripted(retryConfig(SLOW), [stall], { retryBufferBytesPerCall: 1000 });
    const call = channel.openCall(Echo.methods.bidi);
    await call.write(note);
    await settle();
    network.onStream = unavailable;
    unavailable(network.streams[0]);
    await call.write(note);
    await advance(100_000);
    expect((await failure(call.read())).code).toBe(Code.UNAVAILABLE);
    expect(network.streams.map(({ notes }) => notes.length)).toEqual([1, 2]);
  });

  test("the channel's allowance is shared, and comes back when calls end", async () => {
    const { network, client } = scripted(retryConfig({ maxAttempts: 2 }), [unavailable], { retryBufferBytes: 1000 });
    const first = [1, 2].map((n) => failure(client.unary({ ...note, n })));
    await advance(1000);
    await Promise.all(first);
    await codeOf(client, {}, { ...note, n: 3 });
    expect(network.streams.map(({ notes }) => notes[0].n)).toEqual([1, 2, 1, 3, 3]);
  });

  test('a long upload with retries on keeps no more than the limit', async () => {
    const pool = createBufferPool();
    let [held, peak] = [0, 0];
    const bufferPool = {
      acquire(size) {
        peak = Math.max(peak, ++held);
        return pool.acquire(size);
      },
      recycle(bytes) {
        held--;
        pool.recycle(bytes);
      },
    };
    const registry = createRegistry([inprocTransport({ mode: 'serialize' })]);
    const { client } = await pair({}, { registry, bufferPool, serviceConfig: retryConfig() });
    const notes = Array(200).fill({ n: 1, payload: Buffer.alloc(100 * 1024) });
    expect((await client.up(notes)).n).toBe(200);
    expect(peak).toBeGreaterThan(5);
    expect(peak).toBeLessThanOrEqual(11);
  });
});

test('hedges that fail together are each replaced at once', async () => {
  const hedgingPolicy = { maxAttempts: 5, hedgingDelay: '1s', nonFatalStatusCodes: ['UNAVAILABLE'] };
  const { network, client } = scripted({ methodConfig: [{ name: [{}], hedgingPolicy }] }, [stall]);
  const outcome = failure(client.unary({}, { timeoutMs: 5000 }));
  await advance(1500);
  for (const stream of [...network.streams]) unavailable(stream);
  await advance(3500);
  expect([(await outcome).code, network.sendTimes()]).toEqual([Code.DEADLINE_EXCEEDED, [0, 1000, 1500, 1500, 2500]]);
});
