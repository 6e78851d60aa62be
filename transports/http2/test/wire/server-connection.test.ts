import { Code } from '@switchyard/grpc';
import { describe, expect, test, vi } from 'vitest';
import {
  ACK,
  call,
  data,
  EMPTY,
  END_STREAM,
  frame,
  goAway,
  headers,
  MAX_31_BITS,
  message,
  PADDED,
  PREFACE,
  ping,
  repeat,
  request,
  reset,
  settings,
  uint32,
  windowUpdate,
} from './frames.js';
import { aborted, deferred, expectDropped, expectServed, HELLO, ourServer, scriptedClient } from './setup.js';

const openBidi = async (peer, id) => {
  peer.send(headers(id, request('Bidi')), data(id, message('open')));
  await peer.next('DATA', { id });
};

/** A handler that reads nothing, and gives the reason for which it was stopped. */
function watchedHandler() {
  const started = deferred();
  const stopped = deferred();
  const up = async (_, { signal }) => {
    started.resolve();
    stopped.resolve(await aborted(signal));
    return HELLO;
  };
  return { up, started: started.promise, stopped: stopped.promise };
}

describe('GOAWAY', () => {
  test('has two steps: calls before the second are served, and later ones refused', async () => {
    const { server, connect } = await ourServer();
    const peer = await connect();
    await openBidi(peer, 1);
    peer.acksPings = false;
    const stopped = server.shutdown();
    expect(await peer.next('GOAWAY')).toMatchObject({ lastId: MAX_31_BITS, code: 'NO_ERROR' });
    const { payload } = await peer.next('PING');
    await expectServed(peer, 3);
    peer.send(ping(payload, ACK), call(5));
    expect(await peer.next('GOAWAY')).toMatchObject({ lastId: 3, code: 'NO_ERROR' });
    expect(await peer.outcome(5)).toMatchObject({ reset: 'REFUSED_STREAM' });
    peer.send(data(1, message('last'), END_STREAM));
    expect(await peer.outcome(1)).toMatchObject({ status: Code.OK, texts: ['open', 'last'] });
    await Promise.all([peer.closed, stopped]);
  });

  test('takes its second step without an answer to its ping, in time', async () => {
    const { server, connect } = await ourServer();
    const peer = await connect();
    peer.acksPings = false;
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const stopped = server.shutdown();
    await peer.next('GOAWAY', { lastId: MAX_31_BITS });
    vi.advanceTimersByTime(10_000);
    vi.useRealTimers();
    await expectDropped(peer, { lastId: 0, code: 'NO_ERROR' });
    await stopped;
  });

  test('shutdown with an idle client and a running call lets the call finish with its trailers, then ends', async () => {
    const release = deferred();
    const unary = async (body, context) => {
      context.sendHeaders();
      await release.promise;
      context.trailers.set('x-done', 'yes');
      return body;
    };
    const { server, connect } = await ourServer({ unary });
    const [idle, busy] = [await connect(), await connect()];
    busy.send(call(1));
    await busy.next('HEADERS');
    const stopped = server.shutdown();
    await idle.closed;
    release.resolve();
    expect((await busy.outcome(1)).blocks[1]).toEqual({ 'grpc-status': '0', 'x-done': 'yes' });
    await stopped;
  });

  test('says max_idle to a connection without calls', async () => {
    const peer = (await ourServer({}, { maxConnectionIdleMs: 20 })).dial().greet();
    await expectDropped(peer, { code: 'NO_ERROR', text: 'max_idle' });
  });

  test('says max_age to an old connection, whose calls end after the grace', async () => {
    const { up, stopped } = watchedHandler();
    const peer = (await ourServer({ up }, { maxConnectionAgeMs: 100, maxConnectionAgeGraceMs: 50 })).dial().greet();
    peer.send(headers(1, request('Up')));
    await expectDropped(peer, { code: 'NO_ERROR', text: 'max_age' });
    expect(await stopped).toMatchObject({ code: Code.CANCELLED });
  });

  test("from a client lets that client's open calls finish", async () => {
    const peer = await scriptedClient();
    await openBidi(peer, 1);
    peer.send(goAway(0), data(1, message('last'), END_STREAM));
    expect(await peer.outcome(1)).toMatchObject({ status: Code.OK, texts: ['open', 'last'] });
    await peer.closed;
  });
});

describe('pings', () => {
  const pings = (count) => repeat(count, (i) => ping(Buffer.alloc(8, i)));

  test('the third strike brings too_many_pings', async () => {
    const peer = await scriptedClient();
    peer.send(pings(3));
    await peer.settle();
    expect(peer.all('PING', { isAck: true }).map(({ payload }) => payload[0])).toEqual([0, 1, 2]);
    peer.send(pings(1));
    await expectDropped(peer, { code: 'ENHANCE_YOUR_CALM', text: 'too_many_pings' });
  });

  test('a client that pings after each reply, to measure the path, is never struck', async () => {
    const peer = await scriptedClient();
    for (let id = 1; id < 40; id += 2) {
      await expectServed(peer, id);
      peer.send(pings(2));
    }
    await peer.settle();
    expect(peer.all('PING', { isAck: true })).toHaveLength(40);
  });

  test('a permitted interval holds without calls only if that is allowed too', async () => {
    const strict = await scriptedClient({}, { http2: { minPingIntervalMs: 0 } });
    await openBidi(strict, 1);
    strict.send(pings(10));
    await strict.settle();
    strict.send(reset(1, 'CANCEL'), pings(3));
    await expectDropped(strict, { text: 'too_many_pings' });

    const lenient = await scriptedClient({}, { http2: { minPingIntervalMs: 0, allowPingsWithoutCalls: true } });
    lenient.send(pings(10));
    await expectServed(lenient, 1);
  });

  test('keepalive cancels the handler of a client that has gone silent', async () => {
    const { up, stopped } = watchedHandler();
    const peer = (await ourServer({ up }, { keepalive: { intervalMs: 30, timeoutMs: 30 } })).dial().greet();
    peer.send(headers(1, request('Up')));
    peer.acksPings = false;
    await peer.next('PING', { isAck: false });
    expect(await stopped).toMatchObject({ code: Code.CANCELLED });
    await peer.closed;
  });
});

describe('receive windows', () => {
  const SMALL = { http2: { streamWindowBytes: 65535 } };

  test('a configured window is advertised for streams and for the connection', async () => {
    const peer = await scriptedClient({}, { http2: { streamWindowBytes: 3_000_000 } });
    expect([peer.window(1), peer.window(0)]).toEqual([3_000_000, 3_000_000]);
    const other = await scriptedClient({}, { http2: { streamWindowBytes: 100_000, connectionWindowBytes: 900_000 } });
    expect([other.window(1), other.window(0)]).toEqual([100_000, 900_000]);
  });

  test("a handler that does not read withholds its own stream's credit, and no other's", async () => {
    const peer = await scriptedClient(watchedHandler(), SMALL);
    peer.send(headers(1, request('Up')));
    const chunk = message(Buffer.alloc(1019));
    let sent = 0;
    for (; peer.window(1) >= chunk.length && sent < 1000; sent++) {
      await peer.sendData(1, chunk);
      if (peer.window(1) < chunk.length) await peer.settle();
    }
    expect(sent).toBeLessThan(256);
    peer.send(headers(3, request('Unary')));
    await peer.sendData(3, message(Buffer.alloc(300_000)));
    peer.send(data(3, EMPTY, END_STREAM));
    expect((await peer.outcome(3)).messages[0].body).toHaveLength(300_000);
  });

  test('data for a stream that has been answered still earns connection credit', async () => {
    const peer = await scriptedClient({ up: () => HELLO }, SMALL);
    for (let id = 1; id < 20; id += 2) {
      peer.send(headers(id, request('Up')));
      await peer.outcome(id);
      await peer.sendData(id, Buffer.alloc(60_000));
    }
    await expectServed(peer, 21);
  });

  test('a client that overruns a window loses the stream', async () => {
    const { up, stopped } = watchedHandler();
    const peer = await scriptedClient({ up }, { http2: { streamWindowBytes: 65535, connectionWindowBytes: 1 << 24 } });
    peer.send(
      headers(1, request('Up')),
      repeat(400, () => data(1, message(Buffer.alloc(1019)))),
    );
    expect(await peer.outcome(1)).toMatchObject({ reset: 'FLOW_CONTROL_ERROR' });
    expect(await stopped).toMatchObject({ code: Code.CANCELLED });
    await expectServed(peer, 3);
  });

  test('a window grows when a round trip fills it, up to its limit', async () => {
    const up = async (requests) => {
      for await (const _ of requests);
      return HELLO;
    };
    const peer = await scriptedClient({ up }, { http2: { streamWindowBytes: 65535, maxWindowBytes: 100_000 } });
    peer.acksPings = false;
    peer.send(headers(1, request('Up')));
    const burst = repeat(200, () => message(Buffer.alloc(1019)));
    await peer.sendData(1, burst);
    peer.send(ping((await peer.next('PING')).payload, ACK));
    await peer.sendData(1, burst);
    await peer.settle();
    for (const id of [0, 1]) expect(peer.window(id)).toSatisfy((size) => size > 65535 && size <= 100_000);
  });
});

describe('connection errors', () => {
  const OPEN = headers(1, request('Up'));

  test.each([
    ['an even stream id', [call(2)], 'PROTOCOL_ERROR'],
    ['a stream id that goes back', [call(5), call(3)], 'PROTOCOL_ERROR'],
    ['DATA on a stream that was never opened', [data(7, EMPTY)], 'PROTOCOL_ERROR'],
    ['a reset of a stream that was never opened', [reset(7, 'CANCEL')], 'PROTOCOL_ERROR'],
    ['more padding than payload', [frame('DATA', PADDED, 1, Buffer.of(9, 0))], 'PROTOCOL_ERROR'],
    ['a frame inside a header block', [frame('HEADERS', 0, 3), ping()], 'PROTOCOL_ERROR'],
    ['PUSH_PROMISE', [frame('PUSH_PROMISE', 4, 1, uint32(2))], 'PROTOCOL_ERROR'],
    ['a frame over the size limit', [data(1, Buffer.alloc(16385))], 'FRAME_SIZE_ERROR'],
    ['a short PING', [ping(Buffer.alloc(7))], 'FRAME_SIZE_ERROR'],
    ['a connection window over 2^31-1', [windowUpdate(0, MAX_31_BITS)], 'FLOW_CONTROL_ERROR'],
    ['an initial window over 2^31-1', [settings({ window: 2 ** 31 })], 'FLOW_CONTROL_ERROR'],
    ['an index beyond the header table', [headers(3, Buffer.of(0xff, 0x7f))], 'COMPRESSION_ERROR'],
  ])('%s ends that connection, its calls, and nothing else', async (_, frames, code) => {
    const { up, started, stopped } = watchedHandler();
    const { connect } = await ourServer({ up });
    const [peer, bystander] = [await connect(), await connect()];
    peer.send(OPEN);
    await started;
    peer.send(...frames);
    await expectDropped(peer, { code });
    expect(await stopped).toMatchObject({ code: Code.CANCELLED });
    await expectServed(bystander, 1);
  });

  test.each([
    ['HTTP/1.1', Buffer.from('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n')],
    ['a call before SETTINGS', Buffer.concat([PREFACE, call(1)])],
  ])('a client that begins with %s is dropped', async (_, bytes) => {
    const unary = vi.fn();
    const peer = (await ourServer({ unary })).dial();
    peer.send(bytes);
    await peer.closed;
    expect(unary).not.toHaveBeenCalled();
  });

  test('unknown frames, settings and flags, priorities and the reserved bit are ignored', async () => {
    const peer = await scriptedClient();
    peer.send(
      frame(0xfa, 0xff, 0, Buffer.alloc(100)),
      frame('SETTINGS', 0, 0, Buffer.of(0xfe, 0x03), uint32(1)),
      frame('PRIORITY', 0, 9, uint32(0), Buffer.of(1)),
      headers(1, request('Unary'), 0x40),
      data(2 ** 31 + 1, message('hello'), END_STREAM | 0x40),
    );
    expect(await peer.outcome(1)).toMatchObject({ status: Code.OK, texts: ['hello'] });
  });
});
