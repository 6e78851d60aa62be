import net from 'node:net';
import { Duplex } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Code, createRegistry, createServer } from '@switchyard/grpc';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createDuplexTransport } from '../../src/index.js';
import {
  ACK,
  answer,
  block,
  call,
  data,
  EMPTY,
  END_STREAM,
  frame,
  headers,
  LATEST_ENTRY,
  message,
  PADDED,
  PREFACE,
  ping,
  prefix,
  RESPONSE,
  remembered,
  repeat,
  request,
  reset,
  settings,
  trailers,
  uint32,
} from './frames.js';
import { ScriptedPeer } from './peer.js';
import {
  aborted,
  collect,
  deferred,
  expectDropped,
  expectServed,
  failureOf,
  HELLO,
  ourChannel,
  ourServer,
  Raw,
  scriptedClient,
  scriptedServer,
  startUnary,
  watchBase64,
} from './setup.js';

const CALM = 'ENHANCE_YOUR_CALM';
const FEW = { burst: 50, perSecond: 0 };
const OPEN_UP = block(request('Up'));
const idAt = (i) => 2 * i + 3;
const openAndReset = (i) => Buffer.concat([headers(idAt(i), OPEN_UP), reset(idAt(i), 'CANCEL')]);
const waitForCancel = (_, { signal }) => aborted(signal).then(() => HELLO);

/** Floods that either side must survive. Stream 1 is open, and its headers have been sent. */
const USELESS_FRAMES = [
  ['empty DATA', data(1, EMPTY)],
  ['DATA that is all padding', frame('DATA', PADDED, 1, Buffer.of(1, 0))],
  ['PRIORITY', frame('PRIORITY', 0, 1, uint32(0), Buffer.of(1))],
  ['unknown frames', frame(0xfa, 0, 0)],
  ['SETTINGS acknowledgements', frame('SETTINGS', ACK, 0)],
  ['answers to pings that were never sent', ping(Buffer.alloc(8), ACK)],
];

const BAD_BLOCKS = [
  ['empty CONTINUATION frames', (id) => [frame('HEADERS', 0, id), repeat(20, () => frame('CONTINUATION', 0, id))]],
  [
    'a block that never ends',
    (id) => [frame('HEADERS', 0, id), repeat(17, () => frame('CONTINUATION', 0, id, Buffer.alloc(16384)))],
  ],
  [
    'SETTINGS with too many entries',
    () => [
      frame(
        'SETTINGS',
        0,
        0,
        repeat(33, () => Buffer.of(0, 3, 0, 0, 0, 9)),
      ),
    ],
  ],
];

/** 30 KB on the wire that unfolds to 120 MB. */
const HPACK_BOMB = Buffer.concat([remembered('x-bomb', 'x'.repeat(4000)), Buffer.alloc(30_000, LATEST_ENTRY)]);

/** A link whose far end sends what it is told to, and never reads. */
const deafLink = () => new Duplex({ read() {}, write() {} });

async function expectFloodCloses(link, bytes) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  link.push(settings());
  for (let turn = 0; turn < 30; turn++) {
    link.push(repeat(100, () => bytes));
    await nextTurn();
  }
  // The GOAWAY is given a moment to leave, which on this link it never will.
  vi.advanceTimersByTime(2000);
  await nextTurn();
  expect(link.destroyed).toBe(true);
}

describe('a server', () => {
  test('drops a client that opens and resets streams without end, by default', async () => {
    const release = deferred();
    onTestFinished(() => release.resolve(HELLO));
    const peer = await scriptedClient({ up: () => release.promise }, { maxCallsPerConnection: 1 });
    // With the clock stopped, a busy machine cannot slow the flood to a rate that is allowed.
    vi.spyOn(performance, 'now').mockReturnValue(performance.now());
    onTestFinished(() => vi.restoreAllMocks());
    peer.send(repeat(21_000, openAndReset));
    await expectDropped(peer, { code: CALM, text: 'too_many_resets' });
  });

  test('allows exactly the resets that it is configured to, and does not count those of answered calls', async () => {
    const peer = await scriptedClient({ up: waitForCancel }, { http2: { resetLimit: FEW } });
    peer.send(repeat(50, openAndReset));
    for (let i = 50; i < 110; i++) {
      peer.send(headers(idAt(i), request('Bidi')), data(idAt(i), message('a')));
      await peer.next('DATA', { id: idAt(i) });
      peer.send(reset(idAt(i), 'CANCEL'));
    }
    await expectServed(peer, idAt(110));
    peer.send(openAndReset(111));
    await expectDropped(peer, { code: CALM, text: 'too_many_resets' });
  });

  test('keeps the slot of a reset call until its handler returns', async () => {
    const release = deferred();
    const up = vi.fn(() => release.promise);
    const peer = await scriptedClient({ up }, { maxCallsPerConnection: 5 });
    for (let i = 0; i < 20; i++) {
      peer.send(headers(idAt(i), OPEN_UP));
      await peer.settle();
      peer.send(reset(idAt(i), 'CANCEL'));
    }
    await peer.settle();
    release.resolve(HELLO);
    await expectServed(peer, idAt(20));
    expect(up).toHaveBeenCalledTimes(5);
  });

  test('drops a client that keeps provoking resets', async () => {
    const peer = await scriptedClient({ up: waitForCancel }, { http2: { uselessFrameLimit: FEW } });
    peer.send(
      repeat(60, (i) => Buffer.concat([headers(idAt(i), OPEN_UP), frame('WINDOW_UPDATE', 0, idAt(i), uint32(0))])),
    );
    await expectDropped(peer, { code: CALM });
  });

  test('refuses streams over its limit, and still learns the headers that they add to the table', async () => {
    const unary = (_, { metadata }) => Buffer.from(metadata.get('x-kept'));
    const peer = await scriptedClient({ unary, up: waitForCancel }, { http2: { maxConcurrentStreams: 1 } });
    expect(peer.settings.maxStreams).toBe(1);
    peer.send(headers(1, OPEN_UP), headers(3, Buffer.concat([OPEN_UP, remembered('x-kept', 'yes')])));
    expect(await peer.outcome(3)).toMatchObject({ reset: 'REFUSED_STREAM' });
    peer.send(
      reset(1, 'CANCEL'),
      headers(5, Buffer.concat([block(request('Unary')), LATEST_ENTRY])),
      data(5, message(''), END_STREAM),
    );
    expect(await peer.outcome(5)).toMatchObject({ status: Code.OK, texts: ['yes'] });
  });

  test('counts headers as they are once decoded, refuses a bomb, and keeps its table in step', async () => {
    const unary = vi.fn((_, { metadata }) => Buffer.from(metadata.get('x-kept')));
    const peer = await scriptedClient({ unary });
    const opening = block(request('Unary'));
    peer.send(headers(1, Buffer.concat([opening, HPACK_BOMB, remembered('x-kept', 'yes')]), END_STREAM));
    expect(await peer.outcome(1)).toMatchObject({ status: Code.RESOURCE_EXHAUSTED });
    peer.send(headers(3, Buffer.concat([opening, LATEST_ENTRY])), data(3, message(''), END_STREAM));
    expect(await peer.outcome(3)).toMatchObject({ status: Code.OK, texts: ['yes'] });
    expect(unary).toHaveBeenCalledOnce();
  });

  test('counts each value of a joined binary header before it decodes any', async () => {
    const peer = await scriptedClient();
    const countDecoded = watchBase64();
    peer.send(call(1, 'hello', { 'x-bin': ','.repeat(4000) }));
    expect(await peer.outcome(1)).toMatchObject({ status: Code.RESOURCE_EXHAUSTED });
    expect(countDecoded()).toBe(0);
  });

  test('resizes its streams once for a SETTINGS frame that repeats the window, to the last value', async () => {
    const peer = await scriptedClient({ up: waitForCancel }, { http2: { uselessFrameLimit: FEW } });
    const windowOf = (size) => Buffer.concat([Buffer.of(0, 4), uint32(size)]);
    peer.send(repeat(200, (i) => headers(idAt(i), OPEN_UP)));
    peer.send(
      frame(
        'SETTINGS',
        0,
        0,
        repeat(32, (i) => windowOf(34 - i)),
      ),
      call(idAt(200)),
    );
    expect((await peer.next('DATA')).payload).toHaveLength(3);
  });

  test('takes 64 KiB of metadata in CONTINUATION frames once its limit is raised', async () => {
    const peer = await scriptedClient({}, { maxMetadataBytes: 65 * 1024 });
    peer.send(call(1, 'hello', { 'x-big': 'x'.repeat(64 * 1024) }));
    expect(await peer.outcome(1)).toMatchObject({ status: Code.OK });
  });

  test.each(BAD_BLOCKS)('drops a client that sends %s', async (_, framesFor) => {
    const peer = await scriptedClient();
    peer.send(...framesFor(1));
    await expectDropped(peer, { code: CALM });
  });

  test.each(USELESS_FRAMES)('bears a few of %s, and drops a client that floods it with them', async (_, bytes) => {
    const peer = await scriptedClient({ up: waitForCancel });
    peer.send(
      headers(1, OPEN_UP),
      repeat(100, () => bytes),
    );
    await expectServed(peer, 3);
    peer.send(Buffer.alloc(50_000 * bytes.length, bytes));
    await expectDropped(peer, { code: CALM });
  });

  test.each([
    ['pings', ping()],
    ['SETTINGS', settings()],
  ])('drops a client that sends %s and never reads the answers', async (_, bytes) => {
    const link = deafLink();
    const listen = (_, accept) => {
      accept(link);
      return { close() {} };
    };
    const http2 = { minPingIntervalMs: 0, allowPingsWithoutCalls: true };
    const server = createServer({
      registry: createRegistry([createDuplexTransport({ type: 'deaf', isLocal: true, listen, http2 })]),
    });
    onTestFinished(() => server.close());
    await server.listen('deaf:client');
    link.push(PREFACE);
    await expectFloodCloses(link, bytes);
  });

  test.each([
    ['nothing', EMPTY],
    ['half a preface', PREFACE.subarray(0, 10)],
    ['a preface but no SETTINGS', PREFACE],
  ])('drops a client that sends %s, after the handshake timeout', async (_, bytes) => {
    const { dial, connect } = await ourServer();
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const [peer, greeted] = [dial(), await connect()];
    peer.send(bytes);
    vi.advanceTimersByTime(19_000);
    await greeted.settle();
    expect(peer.isClosed).toBe(false);
    vi.advanceTimersByTime(1001);
    vi.useRealTimers();
    await peer.closed;
    await expectServed(greeted, 1);
  });

  test('sets aside little memory for messages that are only announced', async () => {
    const peer = await scriptedClient();
    const before = process.memoryUsage().arrayBuffers;
    const announcement = Buffer.concat([prefix(0, 4 << 20), Buffer.of(1)]);
    peer.send(repeat(500, (i) => Buffer.concat([headers(idAt(i), OPEN_UP), data(idAt(i), announcement)])));
    await expectServed(peer, idAt(500));
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(64 << 20);
  });

  test("keeps the count of a peer's resets when it reconnects, and apart from other peers'", async () => {
    const { connect, port } = await ourServer(
      { up: waitForCancel },
      { http2: { resetLimit: { burst: 10, perSecond: 0 } } },
    );
    const resets = (count) =>
      repeat(count, (i) => Buffer.concat([headers(idAt(i), OPEN_UP), reset(idAt(i), 'CANCEL')]));
    const first = await connect();
    first.send(resets(8));
    await expectServed(first, idAt(8));
    first.socket.destroy();
    const second = await connect();
    second.send(resets(3));
    await expectDropped(second, { code: CALM, text: 'too_many_resets' });
    const stranger = new ScriptedPeer(net.connect({ port, host: '127.0.0.1', localAddress: '127.0.0.2' }), 'client');
    stranger.greet().send(resets(8));
    await expectServed(stranger, idAt(8));
    stranger.socket.destroy();
  });

  test('says which stream it took last when it is closed', async () => {
    const { server, connect } = await ourServer({ up: waitForCancel });
    const peer = await connect();
    peer.send(headers(1, OPEN_UP), headers(3, OPEN_UP));
    await peer.settle();
    server.close();
    await expectDropped(peer, { code: 'NO_ERROR', lastId: 3 });
    expect(peer.all('GOAWAY')).toHaveLength(1);
  });

  test('takes back the credit of a connection whose requests are not being read', async () => {
    const peer = await scriptedClient({ up: waitForCancel }, { http2: { maxBufferedBytes: 1 << 20 } });
    peer.send(headers(1, OPEN_UP));
    await peer.sendData(
      1,
      repeat(500, () => message(Buffer.alloc(1019))),
    );
    await peer.until(() => peer.settings.window === 1024);
    peer.send(headers(3, OPEN_UP), data(3, message(Buffer.alloc(1020))));
    expect(await peer.next('RST_STREAM')).toMatchObject({ id: 3, code: 'FLOW_CONTROL_ERROR' });
    await expectServed(peer, 5);
  });

  test.each([
    ['at once', (reply) => reply],
    ['later', (reply) => nextTurn(reply)],
  ])('holds back the handlers, which reply %s, of a client that never opens its window', async (_, give) => {
    const reply = Buffer.alloc(1 << 20);
    const unary = vi.fn(() => give(reply));
    const { connect } = await ourServer({ unary }, { http2: { maxBufferedBytes: 4 << 20 } });
    const peer = await connect({ window: 0 });
    peer.send(repeat(64, (i) => call(idAt(i))));
    for (let turn = 0; turn < 10; turn++) await peer.settle();
    expect(unary.mock.calls.length).toBeLessThanOrEqual(16);
    expect(peer.frames.filter(({ type, endsStream }) => endsStream || type === 'RST_STREAM')).toEqual([]);
  });
});

describe('a client', () => {
  test.each(BAD_BLOCKS)('drops a server that sends %s', async (_, framesFor) => {
    const rig = await scriptedServer();
    const { result } = await startUnary(rig);
    rig.peer.send(...framesFor(1));
    expect(await result).toMatchObject({ code: Code.UNAVAILABLE });
    await expectDropped(rig.peer, { code: CALM });
  });

  test.each(USELESS_FRAMES)('drops a server that floods it with %s', async (_, bytes) => {
    const rig = await scriptedServer();
    const { result } = await startUnary(rig);
    rig.peer.send(headers(1, RESPONSE), Buffer.alloc(50_000 * bytes.length, bytes));
    expect(await result).toMatchObject({
      code: Code.UNAVAILABLE,
      statusMessage: expect.stringContaining('uselessFrameLimit'),
    });
  });

  test('refuses an HPACK bomb, and keeps its table in step', async () => {
    const rig = await scriptedServer();
    const first = await startUnary(rig);
    rig.peer.send(headers(1, Buffer.concat([block(RESPONSE), HPACK_BOMB, remembered('x-kept', 'yes')])));
    expect(await first.result).toMatchObject({ code: Code.RESOURCE_EXHAUSTED });
    const onHeaders = vi.fn((metadata) => metadata.get('x-kept'));
    const { id, result } = await startUnary(rig, { onHeaders });
    rig.peer.send(
      headers(id, Buffer.concat([block(RESPONSE), LATEST_ENTRY])),
      data(id, message('reply')),
      trailers(id),
    );
    expect(await result).toBe('reply');
    expect(onHeaders).toHaveReturnedWith('yes');
  });

  test('only keeps its table in step with the headers of a call that has ended', async () => {
    const rig = await scriptedServer();
    const controller = new AbortController();
    await startUnary(rig, { signal: controller.signal });
    controller.abort();
    const countDecoded = watchBase64();
    rig.peer.send(headers(1, Buffer.concat([block({ ...RESPONSE, 'x-bin': 'AQ' }), remembered('x-kept', 'yes')])));
    const onHeaders = vi.fn((metadata) => metadata.get('x-kept'));
    const { id, result } = await startUnary(rig, { onHeaders });
    rig.peer.send(headers(id, Buffer.concat([block(RESPONSE), LATEST_ENTRY])), trailers(id));
    await result;
    expect(onHeaders).toHaveReturnedWith('yes');
    expect(countDecoded()).toBe(0);
  });

  test('drops a server that pings and never reads the answers', async () => {
    const link = deafLink();
    ourChannel('unix:deaf', { http2: { dial: () => link } }).channel.connect();
    await expectFloodCloses(link, ping());
  });

  test('fails a call whose server overruns its window', async () => {
    const rig = await scriptedServer({ http2: { streamWindowBytes: 65535, connectionWindowBytes: 1 << 24 } });
    const unread = rig.channel.openCall(Raw.methods.bidi);
    await rig.peer.next('HEADERS');
    rig.peer.send(
      headers(1, RESPONSE),
      repeat(400, () => data(1, message(Buffer.alloc(1019)))),
    );
    await rig.peer.next('RST_STREAM', { code: 'FLOW_CONTROL_ERROR' });
    expect(await failureOf(collect(unread))).toMatchObject({ code: Code.INTERNAL });
    const { id, result } = await startUnary(rig);
    rig.peer.send(answer(id));
    expect(await result).toBe('reply');
  });
});
