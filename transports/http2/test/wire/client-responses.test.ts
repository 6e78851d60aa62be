import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { Code } from '@switchyard/grpc';
import { describe, expect, test, vi } from 'vitest';
import {
  answer,
  data,
  EMPTY,
  END_STREAM,
  headers,
  message,
  ping,
  prefix,
  RESPONSE,
  repeat,
  reset,
  trailers,
} from './frames.js';
import { failureOf, HELLO, Raw, scriptedServer, startUnary } from './setup.js';

const OPENING = headers(1, RESPONSE);
const REPLY = data(1, message('reply'));
const only = (fields) => headers(1, { ...RESPONSE, ...fields }, END_STREAM);

/** Answers a unary call with these frames, and checks that the connection is none the worse. */
async function resultOf(frames, options) {
  const rig = await scriptedServer();
  const { result } = await startUnary(rig, options);
  rig.peer.send(...frames);
  const outcome = await result;
  const following = await startUnary(rig);
  rig.peer.send(answer(following.id, 'next'));
  expect(await following.result).toBe('next');
  return outcome;
}

describe('responses that are not gRPC', () => {
  test.each([
    [400, Code.INTERNAL],
    [401, Code.UNAUTHENTICATED],
    [403, Code.PERMISSION_DENIED],
    [404, Code.UNIMPLEMENTED],
    ...[429, 502, 503, 504].map((status) => [status, Code.UNAVAILABLE]),
    ...[200, 204, 302, 409, 412, 413, 415, 431, 500, 505].map((status) => [status, Code.UNKNOWN]),
  ])('HTTP %d with no grpc-status is code %d', async (status, code) => {
    expect(await resultOf([headers(1, { ':status': status }, END_STREAM)])).toMatchObject({ code });
    expect(await resultOf([only({ ':status': status })])).toMatchObject({ code });
  });

  test("a proxy's 503 page is UNAVAILABLE, naming the HTTP status", async () => {
    const page = [
      headers(1, { ':status': 503, 'content-type': 'text/html' }),
      data(1, Buffer.from('<html>'), END_STREAM),
    ];
    expect(await resultOf(page)).toMatchObject({
      code: Code.UNAVAILABLE,
      statusMessage: expect.stringContaining('503'),
    });
  });

  test.each(['text/html', 'application/grpc-web', undefined])('the content type %s is UNKNOWN', async (type) => {
    const frames = [headers(1, { ...RESPONSE, 'content-type': type }), REPLY, trailers(1)];
    expect(await resultOf(frames)).toMatchObject({
      code: Code.UNKNOWN,
      statusMessage: expect.stringContaining('content-type'),
    });
  });

  const DENIED = { 'grpc-status': 16, 'grpc-message': 'no token' };
  test.each([
    ['no content type', [headers(1, { ':status': 200, ...DENIED }, END_STREAM)]],
    ['a page after it', [headers(1, { ':status': 200, 'content-type': 'text/html', ...DENIED })]],
    ['a page before it', [headers(1, { ':status': 503 }), data(1, Buffer.from('<html>')), trailers(1, DENIED)]],
    ['empty data after it', [headers(1, { ...RESPONSE, ...DENIED }), data(1, EMPTY, END_STREAM)]],
  ])('a grpc-status decides, though there is %s', async (_, frames) => {
    expect(await resultOf(frames)).toMatchObject({ code: Code.UNAUTHENTICATED, statusMessage: 'no token' });
  });

  test('an error page that never ends still fails the call', async () => {
    expect(await resultOf([headers(1, { ':status': 503 })])).toMatchObject({ code: Code.UNAVAILABLE });
  });

  test('a grpc-status counts for more than the HTTP status', async () => {
    expect(await resultOf([only({ ':status': 404, 'grpc-status': 7 })])).toMatchObject({
      code: Code.PERMISSION_DENIED,
    });
  });

  test.each([
    ['+proto', [headers(1, { ...RESPONSE, 'content-type': 'application/grpc+proto' })]],
    ['informational blocks first', [headers(1, { ':status': 100 }), headers(1, { ':status': 103 }), OPENING]],
    ['a status in the opening headers', [headers(1, { ...RESPONSE, 'grpc-status': 9 })]],
  ])('a response with %s succeeds', async (_, opening) => {
    expect(await resultOf([...opening, REPLY, trailers(1)])).toBe('reply');
  });
});

describe('broken responses fail that call alone', () => {
  const gzipOpening = headers(1, { ...RESPONSE, 'grpc-encoding': 'gzip' });
  const compressed = (bytes) => data(1, message(bytes, 1));

  test.each([
    ['trailers with no status', [OPENING, REPLY, headers(1, { 'x-a': 'b' }, END_STREAM)], Code.UNKNOWN],
    ['a status that is no number', [OPENING, REPLY, trailers(1, { 'grpc-status': 'OK' })], Code.UNKNOWN],
    ['an empty status', [OPENING, REPLY, trailers(1, { 'grpc-status': '' })], Code.UNKNOWN],
    ['a status beyond the known codes', [only({ 'grpc-status': 17 })], Code.UNKNOWN],
    ['an end with no trailers', [OPENING, REPLY, data(1, EMPTY, END_STREAM)], Code.INTERNAL],
    [
      'a status in the headers alone',
      [headers(1, { ...RESPONSE, 'grpc-status': 0 }), data(1, message('a'), END_STREAM)],
      Code.INTERNAL,
    ],
    ['a second block that ends nothing', [OPENING, REPLY, headers(1, { 'grpc-status': 0 })], Code.INTERNAL],
    ['data before headers', [REPLY], Code.INTERNAL],
    ['no :status', [headers(1, { 'content-type': 'application/grpc' })], Code.INTERNAL],
    ['a pseudo-header in the trailers', [OPENING, REPLY, only({ 'grpc-status': 0 })], Code.INTERNAL],
    ['a line break in a value', [headers(1, { ...RESPONSE, 'x-a': 'b\nc' })], Code.INTERNAL],
    [
      'binary headers that are not base64',
      [headers(1, { ...RESPONSE, 'x-bin': '*' }), REPLY, trailers(1)],
      Code.INTERNAL,
    ],
    ['binary trailers that are not base64', [OPENING, REPLY, trailers(1, { 'x-bin': '*' })], Code.INTERNAL],
    ['a flag byte of 2', [OPENING, data(1, message('a', 2))], Code.INTERNAL],
    ['an end inside a message', [OPENING, data(1, message('reply').subarray(0, 7)), trailers(1)], Code.INTERNAL],
    ['an end inside a second prefix', [OPENING, REPLY, data(1, Buffer.of(0)), trailers(1)], Code.INTERNAL],
    ['a compressed flag with no encoding', [OPENING, compressed(gzipSync('a'))], Code.INTERNAL],
    ['an unknown encoding', [headers(1, { ...RESPONSE, 'grpc-encoding': 'snappy' }), compressed('a')], Code.INTERNAL],
    ['corrupt gzip', [gzipOpening, compressed('a')], Code.INTERNAL],
    [
      'gzip that inflates past the limit',
      [gzipOpening, compressed(gzipSync(Buffer.alloc(5 << 20)))],
      Code.RESOURCE_EXHAUSTED,
    ],
    ['a prefix of 2^32-1 bytes', [OPENING, data(1, prefix(0, 2 ** 32 - 1))], Code.RESOURCE_EXHAUSTED],
    ['oversized headers', [headers(1, { ...RESPONSE, 'x-big': 'x'.repeat(9000) })], Code.RESOURCE_EXHAUSTED],
    ['oversized trailers', [OPENING, REPLY, trailers(1, { 'x-big': 'x'.repeat(20_000) })], Code.RESOURCE_EXHAUSTED],
    ['no reply to a unary call', [OPENING, trailers(1)], Code.UNIMPLEMENTED],
    ['two replies to a unary call, and then silence', [OPENING, REPLY, REPLY], Code.UNIMPLEMENTED],
    ['a reset with no error after the headers', [OPENING, reset(1, 'NO_ERROR')], Code.INTERNAL],
    ['a reset with no error inside the data', [OPENING, data(1, prefix(0, 9)), reset(1, 'NO_ERROR')], Code.INTERNAL],
    ['a reset with no error after all the data', [OPENING, REPLY, reset(1, 'NO_ERROR')], Code.INTERNAL],
  ])('%s', async (_, frames, code) => {
    expect(await resultOf(frames)).toMatchObject({ code });
  });

  test.each([
    ...['PROTOCOL_ERROR', 'INTERNAL_ERROR', 'FLOW_CONTROL_ERROR', 'SETTINGS_TIMEOUT', 'STREAM_CLOSED'].map((name) => [
      name,
      Code.INTERNAL,
    ]),
    ...['FRAME_SIZE_ERROR', 'COMPRESSION_ERROR', 'CONNECT_ERROR'].map((name) => [name, Code.INTERNAL]),
    ['CANCEL', Code.CANCELLED],
    ['ENHANCE_YOUR_CALM', Code.RESOURCE_EXHAUSTED],
    ['INADEQUATE_SECURITY', Code.PERMISSION_DENIED],
    ['HTTP_1_1_REQUIRED', Code.INTERNAL],
    [0xbad, Code.INTERNAL],
  ])('a reset with %s', async (error, code) => {
    expect(await resultOf([reset(1, error)])).toMatchObject({ code });
  });
});

describe('status and metadata', () => {
  test.each([
    ['%09%E2%98%BA+%f0%9f%98%88%25', '\t\u263A+\u{1F608}%'],
    ['100%', '100%'],
    ['%zz %41 %4', '%zz A %4'],
    ['%FF', '\uFFFD'],
    ['caf\xc3\xa9', 'caf\xe9'],
  ])('the text %s keeps its status and reads as %j', async (encoded, statusMessage) => {
    const result = await resultOf([only({ 'grpc-status': 10, 'grpc-message': encoded })]);
    expect(result).toMatchObject({ code: Code.ABORTED, statusMessage });
  });

  test("an error's status is not hidden by a message that it cuts short", async () => {
    const frames = [OPENING, data(1, prefix(0, 9)), trailers(1, { 'grpc-status': 10 })];
    expect(await resultOf(frames)).toMatchObject({ code: Code.ABORTED });
  });

  test('the metadata of a trailers-only response counts as trailers', async () => {
    const onHeaders = vi.fn();
    const error = await resultOf([only({ 'grpc-status': 5, 'x-a': 'b' })], { onHeaders });
    expect([...error.trailers]).toEqual([['x-a', 'b']]);
    expect(onHeaders).not.toHaveBeenCalled();
  });

  test('padded, unpadded and joined binary values decode, and odd text does no harm', async () => {
    const fields = { 'x-bin': ['AQ==', 'Ag,Aw=='], 'x-name': 'caf\xe9' };
    const seen = [];
    const note = (metadata) => seen.push(metadata.getAll('x-bin').map(([byte]) => byte));
    const frames = [headers(1, { ...RESPONSE, ...fields }), REPLY, trailers(1, fields)];
    expect(await resultOf(frames, { onHeaders: note, onTrailers: note })).toBe('reply');
    expect(seen).toEqual([
      [1, 2, 3],
      [1, 2, 3],
    ]);
  });

  test('rich details are read, ignored if they are unreadable, and INTERNAL if their code disagrees', async () => {
    const notFound = Buffer.from('080512026e6f1a080a03742f78120107', 'hex').toString('base64');
    const failure = (code, details) => resultOf([only({ 'grpc-status': code, 'grpc-status-details-bin': details })]);
    expect((await failure(5, notFound)).details).toEqual([{ typeUrl: 't/x', value: Buffer.of(7) }]);
    expect(await failure(5, '////')).toMatchObject({ code: Code.NOT_FOUND, details: [] });
    expect(await failure(6, notFound)).toMatchObject({ code: Code.INTERNAL });
  });
});

describe('order', () => {
  test.each([
    ['and nothing more', () => {}],
    ['and a reset', (peer) => peer.send(reset(1, 'NO_ERROR'))],
    ['and the end of the socket', (peer) => peer.socket.end()],
  ])('a slow reader gets all 100 messages before the ABORTED that followed them %s', async (_, after) => {
    const { channel, peer } = await scriptedServer();
    const call = channel.openCall(Raw.methods.bidi);
    await peer.next('HEADERS');
    peer.send(
      OPENING,
      repeat(100, (i) => data(1, message(String(i).padEnd(600)))),
      trailers(1, { 'grpc-status': 10 }),
    );
    after(peer);
    const seen = [];
    const read = async () => {
      for await (const reply of call) if (seen.push(Number(String(reply))) % 10 === 1) await sleep(2);
    };
    expect(await failureOf(read())).toMatchObject({ code: Code.ABORTED });
    expect(seen).toEqual([...Array(100).keys()]);
  });

  test('a client that is still sending keeps the early status, stops writing and resets its half', async () => {
    const { channel, peer } = await scriptedServer();
    const call = channel.openCall(Raw.methods.bidi);
    await peer.next('HEADERS');
    peer.send(answer(1));
    await peer.next('RST_STREAM', { id: 1 });
    expect(await call.write(HELLO)).toBe(false);
    expect([String(await call.read()), await call.read()]).toEqual(['reply', undefined]);
  });

  test.each([undefined, 255])('a 314159-byte reply in 5-byte frames with padding %s completes', async (padding) => {
    const { client, peer } = await scriptedServer();
    const body = Buffer.alloc(314159, 'switchyard');
    const reply = client.unary(HELLO);
    await peer.next('HEADERS');
    peer.send(OPENING);
    await peer.sendData(1, message(body), { frameSize: 5, padding });
    peer.send(trailers(1));
    expect((await reply).equals(body)).toBe(true);
  });

  test('pings before and after headers and data are all acknowledged, each with its payload', async () => {
    const rig = await scriptedServer();
    const { result } = await startUnary(rig);
    const payloads = [1, 2, 3, 0xff].map((byte) => Buffer.alloc(8, byte));
    const [a, b, c, d] = payloads.map((payload) => ping(payload));
    rig.peer.send(a, OPENING, b, c, REPLY, d, trailers(1));
    expect(await result).toBe('reply');
    await rig.peer.settle();
    expect(rig.peer.all('PING', { isAck: true }).map(({ payload }) => payload)).toEqual(payloads);
  });
});
