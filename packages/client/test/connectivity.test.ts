import { Code } from '@switchyard/core';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { advance, captureWarnings, settle, useFakeClock } from './support/clock.js';
import { dial, failure, freshAddress, manualResolver, reaches, serve } from './support/echo.js';
import { DOWN, scriptedNetwork } from './support/scripted.js';

const refuse = (connection) => connection.lose(DOWN);
const stall = () => {};
const answer = (stream) => stream.reply(stream.notes[0]);

function scripted(script, options, target = 'tcp:a:1') {
  const network = scriptedNetwork(script);
  return { network, ...dial(target, { registry: network.registry, ...options }) };
}

beforeEach(() => useFakeClock());

describe('states', () => {
  test('a channel is idle until it is needed, and a watcher sees each step until it stops', async () => {
    const { network, channel } = scripted();
    const states = [];
    const stop = channel.watchState((state) => states.push(state));
    await advance(1000);
    expect([channel.state, network.connections]).toEqual(['IDLE', []]);
    await channel.waitForReady();
    network.connections[0].lose(DOWN);
    await advance(60_000);
    expect(states).toEqual(['CONNECTING', 'READY', 'IDLE']);
    expect(network.connections).toHaveLength(1);
    stop();
    await channel.shutdown();
    expect([channel.state, states.length]).toEqual(['SHUTDOWN', 3]);
  });

  test('a failure stands through later dials, so calls fail fast unless they wait for ready', async () => {
    const { network, client, channel } = scripted({ onDial: refuse, onStream: answer });
    const waiting = client.unary({ n: 1 }, { waitForReady: true });
    expect((await failure(client.unary({}))).message).toBe('UNAVAILABLE: no usable connection to tcp:a:1 (it is down)');
    network.onDial = stall;
    await advance(1000);
    expect([channel.state, network.connections.length]).toEqual(['TRANSIENT_FAILURE', 2]);
    expect((await failure(client.unary({}))).code).toBe(Code.UNAVAILABLE);
    network.connections[1].ready();
    expect((await waiting).n).toBe(1);
  });

  test('waiting ends with its time, its signal or a shutdown, and says what it waited for', async () => {
    const { client, channel } = scripted({ onDial: refuse });
    const controller = new AbortController();
    const outcomes = [
      client.unary({}, { waitForReady: true, timeoutMs: 100 }),
      channel.waitForReady({ timeoutMs: 100 }),
      channel.waitForReady({ signal: controller.signal }),
      channel.waitForReady(),
    ].map(failure);
    await advance(100);
    controller.abort();
    await channel.shutdown();
    const [call, timed, signalled, shutDown] = await Promise.all(outcomes);
    for (const { message } of [call, timed]) expect(message).toMatch(/^DEADLINE_EXCEEDED.*connecting.*it is down/);
    expect([signalled.code, shutDown.code]).toEqual([Code.CANCELLED, Code.UNAVAILABLE]);
  });

  test('the same channel works again when its server returns', async () => {
    const address = freshAddress();
    const { client, channel } = dial(address);
    const { server } = await serve({}, { address });
    await client.unary({});
    await Promise.all([server.close(), reaches(channel, 'IDLE')]);
    await serve({}, { address });
    const reply = client.unary({ n: 2 });
    await advance(100);
    expect((await reply).n).toBe(2);
  });

  test('ping times a round trip, where the transport can ping', async () => {
    const { network, channel } = scripted({ onDial: (link) => Object.assign(link, { answersPings: false }).ready() });
    const roundTrip = channel.ping();
    await advance(7);
    network.connections[0].receivePong();
    expect(await roundTrip).toBe(7);
    expect((await failure(scripted({}, {}, 'other:b').channel.ping())).code).toBe(Code.UNIMPLEMENTED);
    expect((await failure(scripted({ onDial: refuse }).channel.ping())).code).toBe(Code.UNAVAILABLE);
  });
});

describe('the queue', () => {
  test('calls wait in order, as they were when made, and leave when cancelled', async () => {
    const { network, client } = scripted({ onDial: stall, onStream: answer });
    const controller = new AbortController();
    const note = { n: 0, payload: Buffer.from('a') };
    const metadata = { 'x-id': 'first' };
    const calls = [client.unary(note, { metadata })];
    const cancelled = failure(client.unary({ n: 1 }, { signal: controller.signal }));
    calls.push(client.unary({ n: 2 }));
    note.payload.write('b');
    metadata['x-id'] = 'changed';
    controller.abort();
    network.connections[0].ready();
    calls.push(client.unary({ n: 3 }));
    const [first] = await Promise.all([...calls, cancelled]);
    expect(network.streams.map(({ notes }) => notes[0].n)).toEqual([0, 2, 3]);
    expect([String(first.payload), network.streams[0].head.metadata.get('x-id')]).toEqual(['a', 'first']);
  });

  test('it has a limit, and the server is told the time that is left', async () => {
    const { network, client } = scripted({ onDial: stall, onStream: answer }, { maxQueuedCalls: 1 });
    const reply = client.unary({}, { timeoutMs: 1000 });
    expect((await failure(client.unary({}))).message).toMatch(/^RESOURCE_EXHAUSTED.*maxQueuedCalls/);
    await advance(300);
    network.connections[0].ready();
    await reply;
    expect(network.streams[0].head.timeoutMs).toBe(700);
  });
});

describe('back-off', () => {
  const gaps = (times) => times.slice(1).map((time, i) => time - times[i]);

  test('starts at 1 s, grows by 1.6 up to 120 s, and starts again after a success', async () => {
    const { network, channel } = scripted({ onDial: refuse });
    channel.connect();
    await advance(540_000);
    const expected = [1000, 1600, 2560, 4096, 6554, 10_486, 16_778, 26_844, 42_950, 68_720, 109_952, 120_000, 120_000];
    for (const [i, gap] of gaps(network.dialTimes()).entries()) expect(Math.abs(gap - expected[i])).toBeLessThan(2);
    expect(network.connections).toHaveLength(expected.length + 1);

    network.onDial = (connection) => connection.ready();
    await advance(120_000);
    network.onDial = refuse;
    network.connections.splice(0).at(-1).lose(DOWN);
    channel.connect();
    await advance(1000);
    expect(gaps(network.dialTimes())).toEqual([1000]);
  });

  test.each([
    [0, 800],
    [1, 1200],
  ])('has a fifth of jitter, after the cap and not on the first wait (random %d)', async (random, later) => {
    Math.random.mockReturnValue(random);
    const { network, channel } = scripted({ onDial: refuse }, { backoff: { maxMs: 1000 } });
    channel.connect();
    await advance(2500);
    expect(gaps(network.dialTimes())).toEqual([1000, later]);
  });

  test('a peer that says nothing is given up after 20 s and redialled at once', async () => {
    const { network, client } = scripted({ onDial: stall });
    const outcome = failure(client.unary({}));
    await advance(20_001);
    expect((await outcome).message).toMatch(/^UNAVAILABLE.*no handshake within 20000 ms/);
    expect([network.dialTimes(), network.open()]).toEqual([[0, 20_000], ['tcp:a:1']]);
  });
});

describe('GOAWAY', () => {
  test('open calls finish on the old connection while new ones take another, with no wait', async () => {
    const { network, client } = scripted();
    const old = client.unary({});
    await settle();
    network.connections[0].receiveShutdown('max_age');
    const fresh = client.unary({});
    await settle();
    expect(network.streams.map(({ connection }) => network.connections.indexOf(connection))).toEqual([0, 1]);
    for (const stream of network.streams) stream.reply();
    await Promise.all([old, fresh]);
    expect([network.dialTimes(), network.open().length]).toEqual([[0, 0], 1]);
  });

  test('500 rounds of one call and a GOAWAY all succeed, and leave one timer', async () => {
    const { network, client } = scripted({ onStream: answer });
    for (let n = 0; n < 500; n++) {
      expect((await client.unary({ n })).n).toBe(n);
      network.connections[n].receiveShutdown();
    }
    expect([network.open(), vi.getTimerCount()]).toEqual([[], 1]);
  });
});

describe('keepalive', () => {
  const keepalive = { intervalMs: 30_000, timeoutMs: 5000 };

  test('is timed from the last thing heard, and fails calls on a silent connection', async () => {
    const { network, client } = scripted({}, { keepalive });
    const outcome = failure(client.unary({}));
    await advance(10_000);
    const [connection] = network.connections;
    connection.heard();
    await advance(30_000);
    connection.answersPings = false;
    await advance(34_999);
    expect([connection.pingedAt, connection.isOpen]).toEqual([[40_000, 70_000], true]);
    await advance(1);
    expect((await outcome).message).toMatch(/^UNAVAILABLE.*keepalive/);
  });

  test('rests while there is no call, and pings an overdue connection when one starts', async () => {
    const { network, client, channel } = scripted({ onStream: answer }, { keepalive });
    await channel.waitForReady();
    await advance(100_000);
    await client.unary({});
    expect(network.connections[0].pingedAt).toEqual([100_000]);
  });

  test.each([
    ['tcp:remote.test:1', [10_000]],
    ['tcp:127.0.0.1:1', [4000, 8000]],
  ])('pings another machine at most every 10 s (%s)', async (target, times) => {
    const { network, channel } = scripted({}, { keepalive: { intervalMs: 4000, withoutCalls: true } }, target);
    channel.connect();
    await advance(11_000);
    expect(network.connections[0].pingedAt).toEqual(times);
  });

  test('too_many_pings doubles the interval of new connections, once for a round of complaints', async () => {
    const warnings = captureWarnings();
    const options = { keepalive: { ...keepalive, withoutCalls: true }, balancer: 'round_robin' };
    const { network, channel } = scripted({}, options, ['tcp:a:1', 'tcp:b:1']);
    channel.connect();
    await advance(1000);
    for (const connection of network.connections.splice(0)) connection.lose(DOWN, 'too_many_pings');
    await advance(70_000);
    expect(network.connections.map(({ pingedAt }) => pingedAt)).toEqual([[61_000], [61_000]]);
    expect(warnings).toEqual([expect.stringContaining('every 60000 ms')]);
  });
});

describe('idle mode', () => {
  test('begins 30 minutes after the last call, frees everything, and ends with the next', async () => {
    const resolver = manualResolver(['tcp:a:1']);
    const { network, client, channel } = scripted({}, { resolvers: [resolver] }, 'manual:x');
    const long = client.unary({});
    await advance(100 * 60_000);
    network.streams[0].reply();
    await long;
    await advance(30 * 60_000 - 1);
    expect(channel.state).toBe('READY');
    await advance(1);
    expect([channel.state, network.open(), resolver.listener, vi.getTimerCount()]).toEqual(['IDLE', [], undefined, 0]);
    network.onStream = answer;
    await client.unary({});
    expect(resolver.watches).toBe(2);
  });

  test('stops a failing channel from dialling', async () => {
    const { network, channel } = scripted({ onDial: refuse }, { idleTimeoutMs: 2000 });
    channel.connect();
    await advance(60_000);
    expect([channel.state, network.dialTimes()]).toEqual(['IDLE', [0, 1000]]);
  });
});

describe('the end', () => {
  test('shutdown refuses new calls, keeps connecting for queued ones, and leaves nothing', async () => {
    const { network, client, channel } = scripted({ onDial: refuse }, { keepalive: { intervalMs: 60_000 } });
    const queued = client.unary({}, { waitForReady: true, timeoutMs: 60_000 });
    const stopped = vi.fn();
    channel.shutdown().then(stopped);
    expect((await failure(client.unary({}))).message).toMatch(/^UNAVAILABLE.*shut down/);
    network.onDial = (connection) => connection.ready();
    await advance(1000);
    expect([channel.state, stopped.mock.calls]).toEqual(['SHUTDOWN', []]);
    network.streams[0].reply({ n: 1 });
    expect((await queued).n).toBe(1);
    await settle();
    expect([stopped.mock.calls.length, network.open(), vi.getTimerCount()]).toEqual([1, [], 0]);
  });

  test.each([
    ['running', undefined],
    ['queued', stall],
  ])('close cancels %s calls, also during a shutdown', async (_name, onDial) => {
    const { network, client, channel } = scripted({ onDial });
    const outcome = failure(client.unary({}));
    await settle();
    await Promise.all([channel.shutdown(), channel.close(), channel.close()]);
    expect((await outcome).message).toBe('CANCELLED: the channel was closed');
    expect([network.open(), vi.getTimerCount()]).toEqual([[], 0]);
  });

  test('disposal closes, and async disposal shuts down', async () => {
    const [closing, draining] = [scripted({ onStream: answer }), scripted({ onStream: answer })];
    const outcomes = Promise.allSettled([closing.client.unary({}), draining.client.unary({})]);
    closing.channel[Symbol.dispose]();
    await draining.channel[Symbol.asyncDispose]();
    expect((await outcomes).map(({ status }) => status)).toEqual(['rejected', 'fulfilled']);
  });
});
