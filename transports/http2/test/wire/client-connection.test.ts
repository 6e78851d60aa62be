import { Code } from '@switchyard/grpc';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  ACK,
  answer,
  data,
  frame,
  goAway,
  headers,
  MAX_31_BITS,
  message,
  ping,
  RESPONSE,
  repeat,
  reset,
  settings,
  trailers,
  uint32,
  windowUpdate,
} from './frames.js';
import { collect, failureOf, HELLO, ourClient, Raw, scriptedServer, startUnary } from './setup.js';

const QUICK_BACKOFF = { backoff: { initialMs: 1, maxMs: 1 } };

/** Answers the next call on a connection with its own request, which it also returns. */
async function echoNext(peer) {
  const { id } = await peer.next('HEADERS');
  const [text] = (await peer.outcome(id)).texts;
  peer.send(answer(id, text));
  return text;
}

describe('connecting', () => {
  test('a peer that accepts TCP and says nothing times out: calls get UNAVAILABLE, and the channel redials', async () => {
    const { client, channel, pickUp, peers } = await ourClient({ connectTimeoutMs: 100, ...QUICK_BACKOFF });
    const failure = failureOf(client.unary(HELLO));
    const silent = await pickUp();
    expect(await failure).toMatchObject({ code: Code.UNAVAILABLE, statusMessage: expect.stringContaining('100 ms') });
    await silent.closed;
    expect(silent.all('HEADERS')).toEqual([]);
    // On a busy machine an attempt may time out before it is greeted.
    const ready = channel.waitForReady().then(() => undefined);
    for (let peer = await pickUp(); peer !== undefined; peer = await Promise.race([ready, pickUp()])) peer.greet();
    expect(peers.length).toBeGreaterThan(1);
  });

  test.each([
    ['HTTP/1', Buffer.from('HTTP/1.1 400 Bad Request\r\n\r\n'), 'HTTP/1'],
    ['another protocol', Buffer.from('SSH-2.0-Server\r\n'), 'SETTINGS'],
    ['a frame other than SETTINGS', ping(), 'SETTINGS'],
  ])('a server that begins with %s is UNAVAILABLE, and the error says so', async (_, bytes, clue) => {
    const { client, pickUp } = await ourClient();
    const failure = failureOf(client.unary(HELLO));
    (await pickUp()).send(bytes);
    expect(await failure).toMatchObject({ code: Code.UNAVAILABLE, statusMessage: expect.stringContaining(clue) });
  });

  test('ten calls in a row from stream 2147483645 all complete, on new connections', async () => {
    const { client, accept } = await ourClient({ http2: { firstStreamId: MAX_31_BITS - 2 } });
    for (let pair = 0; pair < 5; pair++) {
      const replies = client.unary(HELLO).then(() => client.unary(HELLO));
      const peer = await accept();
      await echoNext(peer);
      await echoNext(peer);
      await Promise.all([replies, peer.closed]);
      expect(peer.all('HEADERS').map(({ id }) => id)).toEqual([MAX_31_BITS - 2, MAX_31_BITS]);
    }
  });
});

describe('GOAWAY', () => {
  test('while calls are starting: accepted ones finish, and the others run once on a new connection', async () => {
    const { client, peer, accept } = await scriptedServer({}, { maxStreams: 3 });
    const tags = ['a', 'b', 'c', 'queued'];
    const replies = Promise.all(tags.map((tag) => client.unary(Buffer.from(tag))));
    await peer.outcome(5);
    peer.send(goAway(MAX_31_BITS), goAway(1));
    const successor = await accept();
    const moved = [await echoNext(successor), await echoNext(successor), await echoNext(successor)];
    peer.send(answer(1, 'a'));
    expect((await replies).map(String)).toEqual(tags);
    expect(moved.sort()).toEqual(['b', 'c', 'queued']);
    await peer.closed;
    expect([peer.all('HEADERS').length, successor.all('HEADERS').length]).toEqual([3, 3]);
  });

  test('during the first of two large calls lets both succeed, on different connections', async () => {
    const { client, peer, accept } = await scriptedServer({}, { window: 65535 });
    const first = client.unary(Buffer.alloc(271828));
    await peer.next('DATA');
    peer.send(goAway(1), windowUpdate(0, 1 << 20), windowUpdate(1, 1 << 20));
    expect((await peer.outcome(1)).messages[0].body).toHaveLength(271828);
    peer.send(headers(1, RESPONSE));
    await peer.sendData(1, message(Buffer.alloc(314159)));
    peer.send(trailers(1));
    expect(await first).toHaveLength(314159);
    const second = client.unary(HELLO);
    await echoNext(await accept());
    expect(await second).toEqual(HELLO);
  });

  test('shows its reason and debug text, made printable, to observers and to the calls that it ends', async () => {
    const reasons = [];
    const observer = (event) => event.type === 'connection-shutdown' && reasons.push(event.reason);
    const rig = await scriptedServer({ observers: [observer] });
    const { result } = await startUnary(rig);
    rig.peer.send(goAway(1, 'INTERNAL_ERROR', 'disk full\x1b[2J'));
    rig.peer.socket.end();
    const error = await result;
    expect(error).toMatchObject({
      code: Code.UNAVAILABLE,
      statusMessage: expect.stringMatching(/INTERNAL_ERROR.*disk full/),
    });
    expect(error.statusMessage).not.toContain('\x1b');
    expect(reasons).toMatchObject([{ hint: expect.stringMatching(/^disk full/), reconnect: false }]);
  });

  test('after each of 500 calls: all succeed, and memory is flat', async () => {
    const { client, accept, peers } = await ourClient();
    const heapAfter = async (rounds) => {
      for (let round = 0; round < rounds; round++) {
        const reply = client.unary(HELLO);
        const peer = await accept();
        await peer.outcome(1);
        peer.send(goAway(1), answer(1));
        await Promise.all([reply, peer.closed]);
        peers.length = 0;
      }
      globalThis.gc();
      return process.memoryUsage().heapUsed;
    };
    const warm = await heapAfter(150);
    // A connection that was kept would cost several times this share.
    expect(((await heapAfter(350)) - warm) / 350).toBeLessThan(3000);
  });

  test('is the last thing that a client which shuts down sends', async () => {
    const { channel, peer } = await scriptedServer();
    await Promise.all([channel.shutdown(), peer.closed]);
    expect(peer.frames.at(-1)).toMatchObject({ type: 'GOAWAY', code: 'NO_ERROR', lastId: 0 });
  });
});

describe('what may be repeated', () => {
  test('a refused stream is repeated once without any policy, and not twice', async () => {
    const rig = await scriptedServer();
    const { result } = await startUnary(rig);
    rig.peer.send(reset(1, 'REFUSED_STREAM'));
    await echoNext(rig.peer);
    expect(await result).toBe('hello');

    const again = await startUnary(rig);
    rig.peer.send(reset(again.id, 'REFUSED_STREAM'));
    rig.peer.send(reset((await rig.peer.next('HEADERS')).id, 'REFUSED_STREAM'));
    expect(await again.result).toMatchObject({ code: Code.UNAVAILABLE });
  });

  test.each([
    ['a refusal after the response has begun', (peer) => peer.send(headers(1, RESPONSE), reset(1, 'REFUSED_STREAM'))],
    ['a GOAWAY that disowns an answered stream', (peer) => peer.send(headers(1, RESPONSE), goAway(0))],
    ['a TCP reset', (peer) => peer.socket.resetAndDestroy()],
    ['a close inside a frame', (peer) => peer.socket.end(answer(1).subarray(0, 20))],
  ])('%s is UNAVAILABLE, and is not repeated', async (_, script) => {
    const attempts = [];
    const rig = await scriptedServer({
      observers: [(event) => event.type === 'attempt-start' && attempts.push(event)],
    });
    const { result } = await startUnary(rig);
    script(rig.peer);
    expect(await result).toMatchObject({ code: Code.UNAVAILABLE });
    expect(attempts).toHaveLength(1);
  });

  test('a link that is cut inside a message gives the whole messages before it, and no part of that one', async () => {
    const { client, peer } = await scriptedServer();
    const replies = client.down(HELLO);
    await peer.outcome(1);
    peer.socket.end(
      Buffer.concat([headers(1, RESPONSE), data(1, message('whole')), data(1, message('partial').subarray(0, 8))]),
    );
    expect(String((await replies.next()).value)).toBe('whole');
    await expect(replies.next()).rejects.toMatchObject({ code: Code.UNAVAILABLE });
  });
});

describe('keepalive', () => {
  test('a server that goes silent mid-stream makes the call UNAVAILABLE', async () => {
    const { client, peer } = await scriptedServer({ keepalive: { intervalMs: 30, timeoutMs: 30 } });
    peer.acksPings = false;
    const failure = failureOf(collect(client.down(HELLO)));
    await peer.next('HEADERS');
    peer.send(headers(1, RESPONSE), data(1, message('a')));
    await peer.next('PING');
    expect(await failure).toMatchObject({
      code: Code.UNAVAILABLE,
      statusMessage: expect.stringContaining('keepalive'),
    });
  });

  test('a connection that drops as a ping falls due gives one status', async () => {
    const rig = await scriptedServer({ keepalive: { intervalMs: 5 } });
    const onTrailers = vi.fn();
    const { result } = await startUnary(rig, { onTrailers });
    rig.peer.acksPings = false;
    await rig.peer.next('PING');
    rig.peer.socket.destroy();
    expect(await result).toMatchObject({ code: Code.UNAVAILABLE });
    await rig.channel.close();
    expect(onTrailers).toHaveBeenCalledOnce();
  });

  test('too_many_pings is logged, and doubles the interval on the next connection', async () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const keepalive = { intervalMs: 60_000, withoutCalls: true };
    const { channel, peer, pickUp } = await scriptedServer({ keepalive, ...QUICK_BACKOFF });
    peer.send(goAway(0, 'ENHANCE_YOUR_CALM', 'too_many_pings'));
    await peer.closed;
    expect(warn).toHaveBeenCalledOnce();
    channel.connect();
    const next = await pickUp();
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
    await next.greet().settle();
    vi.advanceTimersByTime(119_000);
    await next.settle();
    expect(next.all('PING')).toEqual([]);
    vi.advanceTimersByTime(120_000);
    await next.next('PING');
  });
});

describe('receive windows', () => {
  test('a configured window is advertised for streams and for the connection', async () => {
    const { peer } = await scriptedServer({ http2: { streamWindowBytes: 3_000_000 } });
    await peer.settle();
    expect([peer.window(1), peer.window(0)]).toEqual([3_000_000, 3_000_000]);
  });

  test("a call that nobody reads withholds its own stream's credit, and no other's", async () => {
    const rig = await scriptedServer({ http2: { streamWindowBytes: 65535 } });
    const { channel, peer } = rig;
    channel.openCall(Raw.methods.bidi);
    await peer.next('HEADERS');
    peer.send(headers(1, RESPONSE));
    const chunk = message(Buffer.alloc(1019));
    let sent = 0;
    for (; peer.window(1) >= chunk.length && sent < 1000; sent++) {
      await peer.sendData(1, chunk);
      if (peer.window(1) < chunk.length) await peer.settle();
    }
    expect(sent).toBeLessThan(256);
    const { id, result } = await startUnary(rig);
    peer.send(headers(id, RESPONSE));
    await peer.sendData(id, message(Buffer.alloc(300_000)));
    peer.send(trailers(id));
    expect(await result).toHaveLength(300_000);
  });

  test('a window grows when a round trip fills it, up to its limit', async () => {
    const { client, peer } = await scriptedServer({ http2: { streamWindowBytes: 65535, maxWindowBytes: 100_000 } });
    const replies = collect(client.down(HELLO));
    await peer.next('HEADERS');
    peer.acksPings = false;
    peer.send(headers(1, RESPONSE));
    const burst = repeat(200, () => message(Buffer.alloc(1019)));
    await peer.sendData(1, burst);
    peer.send(ping((await peer.next('PING')).payload, ACK));
    await peer.sendData(1, burst);
    await peer.settle();
    for (const id of [0, 1]) expect(peer.window(id)).toSatisfy((size) => size > 65535 && size <= 100_000);
    peer.send(trailers(1));
    expect(await replies).toHaveLength(400);
  });
});

describe('connection errors', () => {
  test.each([
    ['a stream that the server opens', [headers(2, RESPONSE)], 'PROTOCOL_ERROR'],
    ['an answer to a call that was never made', [answer(9)], 'PROTOCOL_ERROR'],
    ['PUSH_PROMISE', [frame('PUSH_PROMISE', 4, 1, uint32(2))], 'PROTOCOL_ERROR'],
    ['a server that enables push', [settings({ enablePush: 1 })], 'PROTOCOL_ERROR'],
    ['a GOAWAY with an even id', [goAway(2)], 'PROTOCOL_ERROR'],
    ['a GOAWAY whose id rises', [goAway(1), goAway(3)], 'PROTOCOL_ERROR'],
    ['a frame over the size limit', [headers(1, RESPONSE), data(1, Buffer.alloc(16385))], 'FRAME_SIZE_ERROR'],
    ['a connection window over 2^31-1', [windowUpdate(0, MAX_31_BITS)], 'FLOW_CONTROL_ERROR'],
    ['a header block that ends inside a field', [headers(1, Buffer.of(0, 5))], 'COMPRESSION_ERROR'],
  ])('%s ends the connection and its calls', async (_, frames, code) => {
    const rig = await scriptedServer();
    const { result } = await startUnary(rig);
    rig.peer.send(...frames);
    expect(await result).toMatchObject({ code: Code.UNAVAILABLE });
    expect(await rig.peer.next('GOAWAY')).toMatchObject({ code });
    await rig.peer.closed;
  });
});
