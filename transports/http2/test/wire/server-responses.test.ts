import { Code, Metadata, StatusError } from '@switchyard/grpc';
import { describe, expect, test } from 'vitest';
import { call, data, END_STREAM, headers, MAX_FRAME, message, request, reset, windowUpdate } from './frames.js';
import { deferred, expectServed, HELLO, MISCOUNTING_CODECS, ourServer, Raw, scriptedClient } from './setup.js';

const failWith = (...args) => ({
  unary() {
    throw new StatusError(...args);
  },
});

describe('responses', () => {
  test.each(MISCOUNTING_CODECS)('no reply is sent by a codec that %s', async (_, responseCodec) => {
    const { server, connect } = await ourServer({}, { onError() {} });
    const unary = { ...Raw.methods.unary, path: '/wire.Odd/Unary', responseCodec };
    server.addService({ name: 'wire.Odd', methods: { unary } }, { unary: () => HELLO });
    const peer = await connect();
    peer.send(call(1, 'hello', { ':path': unary.path }));
    expect(await peer.outcome(1)).toMatchObject({ status: Code.INTERNAL });
    expect(peer.bytesOn(1)).toHaveLength(0);
    await expectServed(peer, 3);
  });

  test('a success is headers, messages and trailers, with no reset and no empty DATA', async () => {
    const peer = await scriptedClient();
    peer.send(headers(1, request('Down')), data(1, message('a'), END_STREAM));
    const { blocks, texts } = await peer.outcome(1);
    await peer.settle();
    expect(texts).toEqual(['a', 'a']);
    expect(blocks).toEqual([
      expect.objectContaining({ ':status': '200', 'content-type': 'application/grpc' }),
      { 'grpc-status': '0' },
    ]);
    expect(blocks[0]).not.toHaveProperty('grpc-status');
    expect(peer.all('RST_STREAM')).toEqual([]);
    expect(peer.all('DATA').filter(({ payload, endsStream }) => endsStream || payload.length === 0)).toEqual([]);
  });

  test('an early failure is one block of trailers, which leaves the call open to a retry', async () => {
    const peer = await scriptedClient(failWith(Code.UNAVAILABLE, 'later', { trailers: { 'x-why': 'busy' } }));
    peer.send(call(1));
    expect((await peer.outcome(1)).blocks).toMatchObject([
      {
        ':status': '200',
        'content-type': 'application/grpc',
        'grpc-status': '14',
        'grpc-message': 'later',
        'x-why': 'busy',
      },
    ]);
  });

  test.each([
    ['a+b c~', 'a+b c~'],
    ['100%', '100%25'],
    ['\t\u263A\u{1F608}\r\n', '%09%E2%98%BA%F0%9F%98%88%0D%0A'],
    [' edges ', '%20edges%20'],
    ['lone \ud800', 'lone %EF%BF%BD'],
  ])('the status text %j travels as %s', async (text, encoded) => {
    const peer = await scriptedClient(failWith(Code.ABORTED, text));
    peer.send(call(1));
    expect(await peer.outcome(1)).toMatchObject({ status: Code.ABORTED, statusText: encoded });
  });

  test('binary metadata goes as unpadded standard base64, one field for each value', async () => {
    const trailers = new Metadata().append('x-bin', Buffer.of(0xfb, 0xff)).append('x-bin', Buffer.of(1));
    const peer = await scriptedClient(failWith(Code.ABORTED, '', { trailers }));
    peer.send(call(1));
    expect((await peer.outcome(1)).blocks[0]['x-bin']).toEqual(['+/8', 'AQ']);
  });

  test('rich details go as a google.rpc.Status', async () => {
    const details = [{ typeUrl: 't/x', value: Buffer.of(7) }];
    const peer = await scriptedClient(failWith(Code.NOT_FOUND, 'no', { details }));
    peer.send(call(1));
    const encoded = (await peer.outcome(1)).blocks[0]['grpc-status-details-bin'];
    expect(Buffer.from(encoded, 'base64').toString('hex')).toBe('080512026e6f1a080a03742f78120107');
  });

  test('headers go once only, and at once when they are asked for', async () => {
    const release = deferred();
    const peer = await scriptedClient({
      async unary(body, context) {
        context.sendHeaders({ 'x-n': '1' });
        await release.promise;
        expect(() => context.sendHeaders({ 'x-n': '2' })).toThrow('already');
        return body;
      },
    });
    peer.send(call(1));
    expect((await peer.next('HEADERS')).fields['x-n']).toBe('1');
    release.resolve();
    expect((await peer.outcome(1)).blocks).toMatchObject([{ 'x-n': '1' }, { 'grpc-status': '0' }]);
  });

  test('a server that finishes first sends its trailers, then a reset with no error, and ignores late data', async () => {
    const peer = await scriptedClient({ up: () => HELLO });
    peer.send(headers(1, request('Up')));
    await peer.next('RST_STREAM', { id: 1, code: 'NO_ERROR' });
    expect(await peer.outcome(1)).toMatchObject({ status: Code.OK, texts: ['hello'], reset: undefined });
    peer.send(data(1, message('late')), data(1, message('later'), END_STREAM), reset(1, 'CANCEL'));
    await expectServed(peer, 3);
    expect(peer.all('RST_STREAM')).toHaveLength(1);
  });

  test('a client that leaves an endless stream signals the handler, whose finally runs', async () => {
    const finished = deferred();
    const peer = await scriptedClient({
      async *down(body, { signal }) {
        try {
          for (;;) yield body;
        } finally {
          finished.resolve(signal.aborted);
        }
      },
    });
    peer.send(headers(1, request('Down')), data(1, message(Buffer.alloc(4096)), END_STREAM));
    await peer.next('DATA');
    peer.send(reset(1, 'CANCEL'));
    expect(await finished.promise).toBe(true);
    await expectServed(peer, 3);
    expect(peer.all('RST_STREAM')).toEqual([]);
  });
});

describe("the client's settings", () => {
  test.each(['headers', 'trailers'])('%s over its header list limit are not sent, and the call fails', async (part) => {
    const unary = (body, context) => {
      if (String(body) === 'hello') context[part].set('x-big', 'x'.repeat(2000));
      return body;
    };
    const peer = await (await ourServer({ unary })).connect({ maxHeaderListSize: 1000 });
    peer.send(call(1));
    const { status, blocks } = await peer.outcome(1);
    expect(status).toBe(Code.RESOURCE_EXHAUSTED);
    expect(blocks.filter((fields) => 'x-big' in fields)).toEqual([]);
    await expectServed(peer, 3);
  });

  test('a status text over that limit is cut short, and the code is kept', async () => {
    const peer = await (await ourServer(failWith(Code.ABORTED, '\u263A'.repeat(2000)))).connect({
      maxHeaderListSize: 1000,
    });
    peer.send(call(1));
    const { status, statusText, blocks } = await peer.outcome(1);
    expect([status, decodeURIComponent(statusText)]).toEqual([Code.ABORTED, expect.stringMatching(/^\u263A+\.\.\.$/)]);
    const size = Object.entries(blocks[0]).reduce((sum, [name, value]) => sum + name.length + value.length + 32, 0);
    expect(size).toBeLessThanOrEqual(1000);
  });

  test('no frame is larger than its frame size, so a large block is continued', async () => {
    const unary = (_, context) => {
      context.headers.set('x-big', '~'.repeat(40_000));
      return Buffer.alloc(100_000);
    };
    const peer = await scriptedClient({ unary });
    peer.send(call(1));
    expect((await peer.outcome(1)).blocks[0]['x-big']).toHaveLength(40_000);
    const sizes = [...peer.all('HEADERS')[0].fragmentSizes, ...peer.all('DATA').map(({ payload }) => payload.length)];
    expect(Math.max(...sizes)).toBeLessThanOrEqual(MAX_FRAME);
  });

  test('a header table that shrinks is announced at the start of the next block', async () => {
    const peer = await scriptedClient();
    await expectServed(peer, 1);
    peer.sendSettings({ tableSize: 0 });
    await expectServed(peer, 3);
    await expectServed(peer, 5);
    expect(peer.all('HEADERS', { id: 3 })[0].payload[0]).toBe(0x20);
  });
});

describe('flow control', () => {
  const sent = (peer, id) => peer.all('DATA', { id }).reduce((sum, { payload }) => sum + payload.length, 0);

  test('the stream window is obeyed to the byte, also when SETTINGS makes it negative', async () => {
    const peer = await (await ourServer()).connect({ window: 10 });
    peer.send(call(1, 'x'.repeat(95)));
    await peer.next('DATA');
    await peer.settle();
    expect(sent(peer, 1)).toBe(10);
    peer.sendSettings({ window: 4 });
    peer.send(windowUpdate(1, 6));
    await peer.settle();
    expect(sent(peer, 1)).toBe(10);
    peer.sendSettings({ window: 24 });
    await peer.settle();
    expect([sent(peer, 1), peer.all('HEADERS').length]).toEqual([30, 1]);
    peer.send(windowUpdate(1, 70));
    expect(await peer.outcome(1)).toMatchObject({ status: Code.OK, texts: ['x'.repeat(95)] });
  });

  test('a scarce connection window is shared fairly', async () => {
    const peer = await (await ourServer({ unary: () => Buffer.alloc(3_000_000) })).connect({ window: 2 ** 30 });
    peer.send(call(1), call(3), call(5));
    await peer.until(() => sent(peer, 1) + sent(peer, 3) + sent(peer, 5) >= 65535);
    await peer.settle();
    const before = [1, 3, 5].map((id) => sent(peer, id));
    peer.send(windowUpdate(0, 3_000_000));
    await peer.until(() => sent(peer, 1) + sent(peer, 3) + sent(peer, 5) >= 3_065_535);
    await peer.settle();
    const shares = [1, 3, 5].map((id, i) => sent(peer, id) - before[i]);
    expect(shares.reduce((a, b) => a + b)).toBe(3_000_000);
    expect(Math.min(...shares)).toBeGreaterThan(700_000);
  });

  test('a fast handler stalls behind a stopped reader, other calls go on, and order is kept', async () => {
    let written = 0;
    const down = function* () {
      while (written < 3000) yield Buffer.from(String(written++).padEnd(1024));
    };
    const peer = await (await ourServer({ down })).connect({ window: 65535 });
    peer.send(windowUpdate(0, 2 ** 30), headers(1, request('Down')), data(1, message(''), END_STREAM));
    await peer.until(() => sent(peer, 1) === 65535);
    await expectServed(peer, 3);
    await peer.settle();
    expect(written).toBeLessThan(1500);
    peer.send(windowUpdate(1, 2 ** 30));
    expect((await peer.outcome(1)).texts.map(Number)).toEqual([...Array(3000).keys()]);
  });
});
