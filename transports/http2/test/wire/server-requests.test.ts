import { deflateSync, gunzipSync, gzipSync } from 'node:zlib';
import { Code, StatusError } from '@switchyard/grpc';
import { describe, expect, test, vi } from 'vitest';
import { call, data, EMPTY, END_STREAM, headers, message, pieces, prefix, repeat, request, reset } from './frames.js';
import { aborted, collect, deferred, expectServed, failureOf, HELLO, ourServer, scriptedClient } from './setup.js';

/** Sends one unary request, and returns the outcome with the context that the handler saw, if it ran. */
async function exchange(fields, bytes = message('hello'), options = {}) {
  const unary = vi.fn((body) => body);
  const peer = await scriptedClient({ unary }, options);
  peer.send(headers(1, request('Unary', fields)), data(1, bytes, END_STREAM));
  const outcome = await peer.outcome(1);
  const context = unary.mock.calls[0]?.[1];
  await expectServed(peer, 3);
  return { ...outcome, context };
}

describe('request headers', () => {
  test.each(['application/grpc', 'application/grpc+proto', 'application/grpc;charset=utf-8', 'Application/GRPC'])(
    'the content type %s is served',
    async (type) => {
      const outcome = await exchange({ 'content-type': type });
      expect(outcome).toMatchObject({ httpStatus: '200', status: Code.OK, texts: ['hello'] });
      expect(outcome.blocks[0]['content-type']).toMatch(/^application\/grpc(\+proto)?$/);
    },
  );

  test('a content subtype comes back in the response', async () => {
    const { blocks } = await exchange({ 'content-type': 'application/grpc+json' });
    expect(blocks[0]['content-type']).toBe('application/grpc+json');
  });

  test.each([
    ['another content type', { 'content-type': 'application/json' }, '415'],
    ['gRPC-Web', { 'content-type': 'application/grpc-web' }, '415'],
    ['no content type', { 'content-type': undefined }, '415'],
    ['a method other than POST', { ':method': 'PUT' }, '405'],
    ['a timeout of nine digits', { 'grpc-timeout': '100000000m' }, '400'],
    ['a timeout with no unit', { 'grpc-timeout': '100' }, '400'],
    ['a timeout with a wrong unit', { 'grpc-timeout': '1s' }, '400'],
    ['a negative timeout', { 'grpc-timeout': '-1S' }, '400'],
    ['binary metadata that is not base64', { 'x-bin': 'a*b!' }, '400'],
    ['a repeated host', { host: ['a', 'b'] }, '400'],
  ])('%s is refused before any handler', async (_, fields, httpStatus) => {
    expect(await exchange(fields)).toMatchObject({ httpStatus, status: Code.INTERNAL, context: undefined });
  });

  test.each([
    ['a connection header', { connection: 'keep-alive' }],
    ['te other than trailers', { te: 'gzip' }],
    ['a capital in a name', { 'X-Id': 'a' }],
    ['an empty name', { '': 'a' }],
    ['a line break in a value', { 'x-id': 'a\r\nx-admin: yes' }],
    ['a pseudo-header after an ordinary one', { ':status': '200' }],
    ['a repeated pseudo-header', { ':path': ['/wire.Raw/Unary', '/wire.Raw/Up'] }],
    ['no path', { ':path': undefined }],
    ['no scheme', { ':scheme': undefined }],
    ['a content-length that the body contradicts', { 'content-length': '3' }],
  ])('%s resets that stream alone', async (_, fields) => {
    expect(await exchange(fields)).toMatchObject({ reset: 'PROTOCOL_ERROR', context: undefined });
  });

  test.each(['/wire.Raw/Absent', '/wire.Absent/Unary', 'wire.Raw/Unary', '/wire.raw/unary', '/__proto__/constructor'])(
    'the path %s is UNIMPLEMENTED, in trailers only',
    async (path) => {
      const outcome = await exchange({ ':path': path });
      expect(outcome).toMatchObject({ httpStatus: '200', status: Code.UNIMPLEMENTED, context: undefined });
      expect(outcome.blocks).toHaveLength(1);
    },
  );

  test('host stands in for a missing :authority', async () => {
    expect((await exchange({ ':authority': undefined, host: 'b.example' })).context.authority).toBe('b.example');
  });

  test('the handler sees the user agent and what the client accepts, but no protocol header', async () => {
    const fields = { 'user-agent': 'grpc-x/1', 'grpc-accept-encoding': 'identity, snappy,gzip', 'grpc-timeout': '1H' };
    const { context } = await exchange(fields);
    expect([...context.metadata]).toEqual([['user-agent', 'grpc-x/1']]);
    expect(context.acceptedCompressions).toEqual(['snappy', 'gzip']);
  });

  test('padded, unpadded and comma-joined binary values all decode, and text is never split', async () => {
    const { context } = await exchange({ 'x-bin': ['AQ==', 'Ag', 'Aw, +/8=,BQ', ''], 'x-text': 'a,b' });
    const hex = context.metadata.getAll('x-bin').map((bytes) => Buffer.from(bytes).toString('hex'));
    expect(hex).toEqual(['01', '02', '03', 'fbff', '05', '']);
    expect(context.metadata.getAll('x-text')).toEqual(['a,b']);
  });

  test('a value that HTTP allows and gRPC does not fails neither the call nor a handler that echoes it', async () => {
    const unary = (body, context) => {
      context.sendHeaders(context.metadata);
      return body;
    };
    const peer = await scriptedClient({ unary });
    peer.send(call(1, 'hello', { 'x-name': 'caf\xe9\tbar', 'x-odd!': 'a', 'x-spaced': ' a b\t' }));
    expect(await peer.outcome(1)).toMatchObject({ status: Code.OK, blocks: [{ 'x-spaced': 'a b' }, {}] });
  });

  test('the admission hook refuses a call from its headers alone', async () => {
    const admit = () => {
      throw new StatusError(Code.UNAUTHENTICATED, 'no token');
    };
    const peer = await scriptedClient({}, { admit });
    peer.send(headers(1, request('Unary')));
    expect(await peer.outcome(1)).toMatchObject({ status: Code.UNAUTHENTICATED, statusText: 'no token' });
  });
});

describe('deadlines', () => {
  test.each([
    ['2H', 7_200_000],
    ['3M', 180_000],
    ['40S', 40_000],
    ['50000m', 50_000],
    ['60000000u', 60_000],
    ['99999999H', 99_999_999 * 3_600_000],
  ])('the timeout %s becomes the deadline', async (timeout, ms) => {
    const before = Date.now();
    const { context, status } = await exchange({ 'grpc-timeout': timeout });
    expect(status).toBe(Code.OK);
    expect(context.deadline - ms).toBeGreaterThanOrEqual(before);
    expect(context.deadline - ms).toBeLessThanOrEqual(Date.now());
  });

  test('a deadline that has already passed never reaches the handler', async () => {
    expect(await exchange({ 'grpc-timeout': '0n' })).toMatchObject({
      status: Code.DEADLINE_EXCEEDED,
      context: undefined,
    });
  });

  test('the server ends an overdue call by itself, though the client never cancels', async () => {
    const reason = deferred();
    const peer = await scriptedClient({
      up: async (_, { signal }) => {
        reason.resolve(await aborted(signal));
        return HELLO;
      },
    });
    peer.send(headers(1, request('Up', { 'grpc-timeout': '100m' })));
    const outcome = await peer.outcome(1);
    expect(outcome.status ?? outcome.reset).toBeOneOf([Code.DEADLINE_EXCEEDED, 'CANCEL']);
    expect(await reason.promise).toMatchObject({ code: Code.DEADLINE_EXCEEDED });
  });
});

describe('request messages', () => {
  test('frames and messages need not line up', async () => {
    const peer = await scriptedClient();
    const bytes = Buffer.concat(['one', '', 'three'].map((text) => message(text)));
    for (const size of [1, 3, 7, bytes.length]) {
      const id = size * 2 + 1;
      const frames = pieces(bytes, size).map((piece) => data(id, piece));
      peer.send(headers(id, request('Bidi')), ...frames, data(id, EMPTY, END_STREAM));
      expect(await peer.outcome(id)).toMatchObject({ status: Code.OK, texts: ['one', '', 'three'] });
    }
  });

  test.each([undefined, 255])('a large request in 5-byte frames with padding %s completes', async (padding) => {
    const peer = await scriptedClient();
    const body = repeat(27182, (i) => Buffer.of(i));
    peer.send(headers(1, request('Unary')));
    await peer.sendData(1, message(body), { frameSize: 5, padding });
    peer.send(data(1, EMPTY, END_STREAM));
    expect((await peer.outcome(1)).messages[0].body.equals(body)).toBe(true);
  });

  test.each([
    ['a flag byte of 2', {}, message('a', 2), Code.INTERNAL],
    ['a flag byte of 128', {}, message('a', 128), Code.INTERNAL],
    ['an end inside the prefix', {}, Buffer.of(0, 0), Code.INTERNAL],
    ['an end inside the message', {}, message('hello').subarray(0, 7), Code.INTERNAL],
    ['a compressed flag with no encoding', {}, message(gzipSync('a'), 1), Code.INTERNAL],
    ['a compressed flag with identity', { 'grpc-encoding': 'identity' }, message('a', 1), Code.INTERNAL],
    ['corrupt gzip', { 'grpc-encoding': 'gzip' }, message('not gzip', 1), Code.INTERNAL],
    ['no message', {}, EMPTY, Code.UNIMPLEMENTED],
    ['two messages', {}, repeat(2, () => message('a')), Code.UNIMPLEMENTED],
  ])('%s fails that call alone', async (_, fields, bytes, status) => {
    expect(await exchange(fields, bytes)).toMatchObject({ status, texts: [], context: undefined });
  });

  test.each([2 ** 32 - 1, 2 ** 31, 4 * 1024 * 1024 + 1])('a prefix of %d bytes is refused at once', async (size) => {
    const peer = await scriptedClient();
    const before = process.memoryUsage().arrayBuffers;
    peer.send(headers(1, request('Up')), data(1, prefix(0, size)));
    const outcome = await peer.outcome(1);
    expect(outcome).toMatchObject({
      status: Code.RESOURCE_EXHAUSTED,
      statusText: expect.stringContaining(`${size} bytes`),
    });
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 * 1024 * 1024);
  });

  test.each([
    ['a reset', (peer) => peer.send(reset(1, 'CANCEL'))],
    ['a reset with no error', (peer) => peer.send(reset(1, 'NO_ERROR'))],
    ['the end of the socket', (peer) => peer.socket.end()],
    ['a TCP reset', (peer) => peer.socket.resetAndDestroy()],
  ])("an upload that is cut off by %s fails the handler's read, and never looks complete", async (_, cutOff) => {
    const started = deferred();
    const up = (requests) => {
      const failure = failureOf(collect(requests));
      started.resolve({ failure });
      return failure.then(() => HELLO);
    };
    const peer = await scriptedClient({ up });
    peer.send(headers(1, request('Up')), data(1, message('part')));
    const { failure } = await started.promise;
    cutOff(peer);
    expect(await failure).toMatchObject({ code: Code.CANCELLED });
  });
});

describe('compression', () => {
  test.each([
    ['gzip', gzipSync],
    ['deflate', deflateSync],
  ])('%s requests may alternate with plain ones', async (name, compress) => {
    const peer = await scriptedClient();
    const bytes = Buffer.concat([message(compress('one'), 1), message('two'), message(compress(''), 1)]);
    peer.send(headers(1, request('Bidi', { 'grpc-encoding': name })), data(1, bytes, END_STREAM));
    expect(await peer.outcome(1)).toMatchObject({ status: Code.OK, texts: ['one', 'two', ''] });
  });

  test('an unknown encoding is UNIMPLEMENTED, with the list of known ones', async () => {
    const { status, blocks } = await exchange({ 'grpc-encoding': 'snappy' }, message('a', 1));
    expect(status).toBe(Code.UNIMPLEMENTED);
    expect(blocks[0]['grpc-accept-encoding'].split(',')).toEqual(expect.arrayContaining(['gzip', 'deflate']));
  });

  test('a small request that inflates past the limit is RESOURCE_EXHAUSTED', async () => {
    const options = { maxReceiveMessageBytes: 10_000 };
    const send = (size) => exchange({ 'grpc-encoding': 'gzip' }, message(gzipSync(Buffer.alloc(size)), 1), options);
    expect((await send(10_000)).status).toBe(Code.OK);
    expect(await send(10_001)).toMatchObject({ status: Code.RESOURCE_EXHAUSTED, context: undefined });
  });

  test('the server compresses its replies for a client that accepts the algorithm, and for no other', async () => {
    const peer = await (await ourServer({}, { compression: 'gzip' })).connect();
    const body = 'abc'.repeat(1000);
    peer.send(
      call(1, body, { 'grpc-accept-encoding': 'gzip' }),
      call(3, body, { 'grpc-accept-encoding': 'deflate' }),
      call(5, body),
    );
    const { blocks, messages } = await peer.outcome(1);
    expect([blocks[0]['grpc-encoding'], messages[0].flag, String(gunzipSync(messages[0].body))]).toEqual([
      'gzip',
      1,
      body,
    ]);
    for (const id of [3, 5]) {
      const plain = await peer.outcome(id);
      expect(plain).toMatchObject({ messages: [{ flag: 0 }], texts: [body] });
      expect(plain.blocks[0]['grpc-encoding'] ?? 'identity').toBe('identity');
    }
  });
});
