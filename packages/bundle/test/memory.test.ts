import { once } from 'node:events';
import net from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { Code, createChannel, createClient, createDefaultRegistry, createServer } from '@switchyard/grpc';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  call,
  data,
  END_STREAM,
  headers,
  message,
  prefix,
  repeat,
  request,
  reset,
} from '../../../transports/http2/test/wire/frames.js';
import { ScriptedPeer } from '../../../transports/http2/test/wire/peer.js';
import { collect, connect, failureOf, gate, KIB, MIB, Raw, serve, TRANSPORTS, times } from './support/transports.js';

const HELLO = Buffer.from('hello');
const BUDGET = { maxBufferedBytes: 8 * MIB };
const idAt = (index) => 2 * index + 1;
const untilCancelled = (_, { signal }) => once(signal, 'abort').then(() => HELLO);

async function scriptedClient(address, settings) {
  const peer = new ScriptedPeer(net.connect(Number(address.split(':').at(-1)), '127.0.0.1'), 'client').greet(settings);
  onTestFinished(() => peer.socket.destroy());
  await peer.settle();
  return peer;
}

/** Lets a second pass on a fake clock in each turn of the event loop, until the promise settles. */
async function hurried(promise) {
  let isSettled = false;
  const result = promise.finally(() => {
    isSettled = true;
  });
  result.catch(() => {});
  while (!isSettled) {
    for (let turn = 0; turn < 20; turn++) await nextTurn();
    vi.advanceTimersByTime(1000);
  }
  return result;
}

const fakeTimers = () => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });

/** A handler that takes a few turns, and notes how many of it ran at once. */
function slowEcho() {
  const seen = { running: 0, most: 0 };
  const unary = async (request) => {
    seen.most = Math.max(seen.most, ++seen.running);
    for (let turn = 0; turn < 5; turn++) await nextTurn();
    seen.running--;
    return request;
  };
  return { seen, unary };
}

describe.each(TRANSPORTS)('over %s, a server with a small budget', (transport) => {
  test.each([undefined, 'gzip'])('completes a crowd of large calls a few at a time (%s)', async (compression) => {
    const { seen, unary } = slowEcho();
    const { address } = await serve(transport, { unary }, { ...BUDGET, compression });
    const clients = times(3, () => connect(address, { compression }).client);
    const requests = times(48, (i) => Buffer.alloc(MIB, `request ${i}`));
    const replies = await Promise.all(requests.map((request, i) => clients[i % 3].unary(request)));
    expect(replies.every((reply, i) => reply.equals(requests[i]))).toBe(true);
    expect(seen.most).toBeLessThanOrEqual(8);
  });

  test('finishes a message that is larger than the whole budget', async () => {
    const { client } = await serve(transport, {}, { maxBufferedBytes: 256 * KIB });
    const request = Buffer.alloc(3 * MIB, 'large');
    const replies = await Promise.all(times(3, () => client.unary(request)));
    expect(replies.every((reply) => reply.equals(request))).toBe(true);
  });

  test('answers beside uploads that nobody reads, and completes those when they are read', async () => {
    const reading = gate();
    const up = async (requests) => {
      await reading.opened;
      return Buffer.from(String(Buffer.concat(await collect(requests)).length));
    };
    const { client, address } = await serve(transport, { up }, BUDGET);
    const uploads = times(40, () => client.up(times(5, () => Buffer.alloc(100 * KIB))).then(Number));
    const other = connect(address).client;
    for (const size of [5, MIB, 5, MIB]) expect(await other.unary(Buffer.alloc(size))).toHaveLength(size);
    reading.open();
    expect(await Promise.all(uploads)).toEqual(times(40, () => 500 * KIB));
  });

  test('counts the request of a cancelled call until its handler returns', async () => {
    const finish = gate();
    const down = vi.fn(() => finish.opened.then(() => []));
    const { client } = await serve(transport, { down }, BUDGET);
    for (let i = 0; i < 10; i++) {
      const replies = client.down(Buffer.alloc(512 * KIB));
      for (let trip = 0; trip < 10; trip++) await client.unary(HELLO);
      await replies.return();
    }
    expect(down.mock.calls.length).toBeGreaterThan(0);
    expect(down.mock.calls.length).toBeLessThanOrEqual(3);
    finish.open();
    expect(await collect(client.down(Buffer.alloc(512 * KIB)))).toEqual([]);
  });

  test('lends more to handlers that wait for one another', async () => {
    const everyone = gate();
    let arrived = 0;
    const unary = () => (++arrived === 5 ? everyone.open(HELLO) : undefined) ?? everyone.opened;
    const { client } = await serve(transport, { unary }, BUDGET);
    fakeTimers();
    expect(await hurried(Promise.all(times(5, () => client.unary(Buffer.alloc(MIB)))))).toHaveLength(5);
  });

  test('refuses at last what waiting has not helped, naming the option', async () => {
    const { client } = await serve(transport, { unary: untilCancelled }, { maxBufferedBytes: MIB });
    fakeTimers();
    const calls = times(4, () => failureOf(client.unary(Buffer.alloc(MIB))));
    expect(await hurried(Promise.race(calls))).toMatchObject({
      code: Code.RESOURCE_EXHAUSTED,
      statusMessage: expect.stringMatching(/no call has moved for 60 s.*maxBufferedBytes/),
    });
  });

  test('turns connections away beyond maxConnections, until one has closed', async () => {
    const closed = gate();
    const opened = [];
    const observer = ({ type, connection }) => {
      if (type === 'connection-open') opened.push(connection);
      if (type === 'connection-close' && connection === opened[0]) closed.open();
    };
    const { channel, client, address } = await serve(transport, {}, { maxConnections: 1, observers: [observer] });
    await client.unary(HELLO);
    expect(await failureOf(connect(address).client.unary(HELLO))).toMatchObject({
      code: Code.UNAVAILABLE,
      statusMessage: expect.stringMatching(/max_?connections/i),
    });
    expect(await client.unary(HELLO)).toEqual(HELLO);

    const turnedAway = gate();
    const watch = ({ type, state }) => type === 'state' && state === 'TRANSIENT_FAILURE' && turnedAway.open();
    const patient = connect(address, { backoff: { initialMs: 20 }, observers: [watch] });
    const reply = patient.client.unary(HELLO, { waitForReady: true });
    await turnedAway.opened;
    await channel.close();
    await closed.opened;
    expect(await reply).toEqual(HELLO);
  });

  test('serves handlers that call their own server, however many connections their callers have', async () => {
    const up = async (requests) => (await collect(requests))[0];
    const unary = (request) => new Promise((resolve) => setTimeout(resolve, 500)).then(() => own.up([request]));
    const { address, client: own } = await serve(transport, { unary, up }, { maxBufferedBytes: 2 * MIB });
    const clients = times(40, () => connect(address).client);
    await Promise.all([own, ...clients].map((client) => client.up([HELLO])));
    fakeTimers();
    const replies = Promise.all(clients.map((client) => client.unary(Buffer.alloc(100 * KIB)).then(() => 'ok')));
    expect(await hurried(replies)).toEqual(times(40, () => 'ok'));
  });

  test('does not hold parked handlers back for long because of one large reply', async () => {
    const everyone = gate();
    let parked = 0;
    const unary = (request) => {
      if (request.length > 0) return Buffer.alloc(MIB);
      if (++parked === 200) everyone.open(HELLO);
      return everyone.opened;
    };
    const { client } = await serve(transport, { unary }, { maxBufferedBytes: 64 * MIB });
    await client.unary(HELLO);
    fakeTimers();
    const replies = Promise.all(times(200, () => client.unary(Buffer.alloc(0))));
    await collect(client.bidi([])).catch(() => {});
    expect(parked).toBeLessThan(20);
    for (let second = 0; second < 3; second++) await vi.advanceTimersByTimeAsync(1000);
    expect(await replies).toHaveLength(200);
  });
});

describe.each(['tcp', 'shm', 'mount'])('over %s', (transport) => {
  test('new handlers wait while replies are backed up, and all succeed', async () => {
    const down = vi.fn(() => times(3, () => Buffer.alloc(2 * MIB)));
    const { client } = await serve(transport, { down }, { maxBufferedBytes: 64 * MIB });
    await collect(client.down(HELLO));
    const calls = times(40, () => client.down(HELLO));
    for (let trip = 0; trip < 50; trip++) await client.unary(HELLO);
    expect(down.mock.calls.length).toBeLessThan(30);
    const sizes = await Promise.all(calls.map(async (replies) => Buffer.concat(await collect(replies)).length));
    expect(sizes).toEqual(times(40, () => 6 * MIB));
  });

  test('a channel with a small budget receives a crowd of large replies', async () => {
    const { address } = await serve(transport, { unary: () => Buffer.alloc(3 * MIB, 'reply') });
    const { client } = connect(address, BUDGET);
    const sizes = await Promise.all(times(20, async () => (await client.unary(HELLO)).length));
    expect(sizes).toEqual(times(20, () => 3 * MIB));
  });
});

describe('a peer that sits on memory loses it to one that is waiting', () => {
  const stalls = {
    'announces requests and never sends them': (id) => [
      headers(id, request('Unary')),
      data(id, prefix(0, 4 * MIB)),
      data(id, Buffer.alloc(16_000)),
    ],
    'sends compressed requests and never ends them': (id) => [
      headers(id, request('Unary', { 'grpc-encoding': 'gzip' })),
      data(id, message(gzipSync(Buffer.alloc(3 * MIB)), 1)),
    ],
    'never reads its replies': (id) => [call(id, 'large')],
  };

  test.each(Object.keys(stalls))('if it %s', async (name) => {
    const unary = (request) => (request.length > 5 ? request : Buffer.alloc(2 * MIB));
    const { client, address } = await serve('tcp', { unary }, BUDGET);
    fakeTimers();
    const peers = [];
    for (let i = 0; i < 6; i++) {
      const peer = await scriptedClient(address, { window: 0 });
      peer.send(...times(4, (n) => stalls[name](idAt(n))).flat());
      await peer.settle();
      peers.push(peer);
    }
    const isEvicted = ({ type, code, fields }) =>
      type === 'RST_STREAM'
        ? code === 'ENHANCE_YOUR_CALM'
        : fields?.['grpc-status'] === String(Code.RESOURCE_EXHAUSTED);
    const callUntilEviction = async () => {
      while (!peers.some((peer) => peer.frames.some(isEvicted))) {
        expect(await client.unary(Buffer.alloc(MIB))).toHaveLength(MIB);
        for (let turn = 0; turn < 20; turn++) await nextTurn();
      }
    };
    await hurried(callUntilEviction());
    expect(await hurried(client.unary(Buffer.alloc(MIB)))).toHaveLength(MIB);
  });
});

describe('over HTTP/2', () => {
  test('a few MiB are inflated in one turn, and in order', async () => {
    const count = 300;
    const done = gate();
    let [isDone, inThisTurn, most] = [false, 0, 0];
    const ticking = (async () => {
      while (!isDone) {
        inThisTurn = 0;
        await nextTurn();
      }
    })();
    const up = async (requests) => {
      const marks = [];
      for await (const request of requests) {
        inThisTurn += request.length;
        most = Math.max(most, inThisTurn);
        marks.push(request[0]);
      }
      done.open(marks);
      return HELLO;
    };
    const { address } = await serve('tcp', { up });
    const peer = await scriptedClient(address);
    const packed = repeat(count, (i) => message(gzipSync(Buffer.alloc(i % 10 === 0 ? MIB : 16 * KIB, i)), 1));
    peer.send(headers(1, request('Up', { 'grpc-encoding': 'gzip' })));
    await peer.sendData(1, packed);
    peer.send(data(1, Buffer.of(), END_STREAM));
    expect(await done.opened).toEqual(times(count, (i) => i & 0xff));
    isDone = true;
    await ticking;
    expect(most).toBeLessThanOrEqual(4 * MIB);
  });

  test.each(['tcp', 'mount'])('%s keeps large and small, plain and compressed messages in order', async (transport) => {
    const sizes = [2 * MIB, 10, 300 * KIB, 0, 70 * KIB, 5];
    const bidi = async function* (requests, context) {
      for await (const request of requests) {
        context.compressReplies = request.length !== 10;
        yield request;
      }
    };
    const { client } = await serve(transport, { bidi }, { compression: 'gzip' });
    const requests = sizes.map((size, i) => Buffer.alloc(size, `message ${i}`));
    const replies = await collect(client.bidi(requests, { compression: 'deflate' }));
    expect(replies.map((reply, i) => reply.equals(requests[i]))).toEqual(sizes.map(() => true));
  });

  test('a client is told to queue its calls while the server has too many', async () => {
    const { address } = await serve('tcp', { up: untilCancelled }, { ...BUDGET, maxMetadataBytes: 64 * KIB });
    const peer = await scriptedClient(address);
    const open = (i) => headers(idAt(i), request('Up', { 'x-large': 'a'.repeat(60 * KIB) }));
    peer.send(repeat(900, open));
    await peer.settle();
    const refused = peer.all('RST_STREAM', { code: 'REFUSED_STREAM' }).length;
    expect(refused).toBeGreaterThan(0);
    expect(peer.settings.maxStreams).toBe(900 - refused);
    expect(await connect(address).client.unary(HELLO)).toEqual(HELLO);
    peer.send(repeat(900 - refused, (i) => reset(idAt(i), 'CANCEL')));
    await peer.until(() => peer.settings.maxStreams === 10_000);
  });
});

describe('a channel', () => {
  test('refuses new calls while the requests that wait fill its budget, and takes them again later', async () => {
    const { client } = connect(`inproc:nobody-${process.pid}`, BUDGET);
    const stop = new AbortController();
    const options = { waitForReady: true, signal: stop.signal };
    const waiting = times(8, () => failureOf(client.unary(Buffer.alloc(MIB), options)));
    expect(await failureOf(client.unary(HELLO, options))).toMatchObject({
      code: Code.RESOURCE_EXHAUSTED,
      statusMessage: expect.stringContaining('maxBufferedBytes'),
    });
    stop.abort();
    expect((await Promise.all(waiting)).map(({ code }) => code)).toEqual(times(8, () => Code.CANCELLED));
    expect(await failureOf(client.unary(HELLO))).toMatchObject({ code: Code.UNAVAILABLE });
  });

  test.each(['tcp', 'shm'])(
    'over %s, moves large calls that wait for a stream to the next connection',
    async (transport) => {
      const [started, finish] = [gate(), gate()];
      const down = () => started.open() ?? finish.opened;
      const registry = createDefaultRegistry({ http2: { maxConcurrentStreams: 1 }, shm: { maxConcurrentStreams: 1 } });
      const up = async (requests) => Buffer.concat(await collect(requests));
      const old = await serve(transport, { down }, { registry });
      const next = await serve(transport, { up });
      const channel = createChannel([old.address, next.address]);
      onTestFinished(() => channel.close());
      const client = createClient(Raw, channel);
      const first = collect(client.down(HELLO));
      await started.opened;
      const large = Buffer.alloc(2 * MIB, 'large');
      const waiting = [client.unary(large), client.up([HELLO, large])];
      await nextTurn();
      const stopped = old.server.shutdown();
      expect((await Promise.all(waiting)).map(({ length }) => length)).toEqual([2 * MIB, 2 * MIB + 5]);
      finish.open([]);
      await Promise.all([first, stopped]);
    },
  );
});

describe('peers that fill a share leave room for a newcomer, which need not wait for a timer', () => {
  test('if one does not read its replies', async () => {
    const everyone = gate();
    let started = 0;
    const unary = () => (++started === 100 ? everyone.open(Buffer.alloc(200 * KIB)) : undefined) ?? everyone.opened;
    const { address } = await serve('tcp', { unary }, BUDGET);
    fakeTimers();
    const peer = await scriptedClient(address, { window: 0 });
    peer.send(...times(100, (i) => call(idAt(i))));
    await everyone.opened;
    await peer.settle();
    expect(await connect(address).client.unary(HELLO)).toHaveLength(200 * KIB);
  });

  test('if many never finish their requests', async () => {
    const { address } = await serve('tcp', {}, BUDGET);
    fakeTimers();
    for (let i = 0; i < 20; i++) {
      const peer = await scriptedClient(address);
      const packed = message(gzipSync(Buffer.alloc(700 * KIB)), 1);
      peer.send(
        ...[1, 3].flatMap((id) => [headers(id, request('Unary', { 'grpc-encoding': 'gzip' })), data(id, packed)]),
      );
      await peer.settle();
    }
    expect(await connect(address).client.unary(Buffer.alloc(100 * KIB))).toHaveLength(100 * KIB);
  });
});

test('a request counts at the size that it has in the heap, once it is decoded', async () => {
  const requestCodec = { encode: (bytes) => bytes, decode: (bytes) => Array.from(bytes, (byte) => ({ byte })) };
  const Swelling = { name: Raw.name, methods: { ...Raw.methods, unary: { ...Raw.methods.unary, requestCodec } } };
  const finish = gate();
  const unary = vi.fn(() => finish.opened);
  const server = createServer({ maxBufferedBytes: 16 * MIB });
  onTestFinished(() => server.close());
  server.addService(Swelling, { unary, up: () => HELLO });
  const { client } = connect((await server.listen('tcp:127.0.0.1:0')).address, { compression: 'gzip' });
  fakeTimers();
  globalThis.gc();
  const replies = Promise.all(times(10, () => client.unary(Buffer.alloc(300 * KIB))));
  await vi.waitUntil(() => unary.mock.calls.length > 0, { timeout: 30_000, interval: 1 });
  for (let trip = 0; trip < 30; trip++) await client.up([]);
  expect(unary.mock.calls.length).toBeLessThan(7);
  finish.open(HELLO);
  expect(await replies).toHaveLength(10);
});
