import { Code, createBufferPool, jsonCodec, Metadata } from '@switchyard/core';
import { DEFAULT_LIMITS } from '@switchyard/core/internal';
import {
  Compressors,
  ExchangeConnection,
  Field,
  grpcDialect,
  parseContentType,
  readRequest,
} from '@switchyard/protocol';
import { expect, onTestFinished, test } from 'vitest';

const codec = jsonCodec();
const settings = { limits: DEFAULT_LIMITS, pool: createBufferPool(), compressors: new Compressors([]) };
const OPENING = ':status 200 content-type application/grpc+json grpc-accept-encoding identity';
const prefixed = (text) => Buffer.concat([Uint8Array.of(0, 0, 0, 0, text.length), Buffer.from(text)]);
const requestOf = (type) => [':method', 'POST', ':scheme', 'http', ':path', '/a.B/C', 'content-type', type];

class Connection extends ExchangeConnection {
  transmitShutdown() {}
  transmitPing() {}
  destroy() {
    this.terminated();
  }
}

/** Serves one request over an exchange that only writes down what it is told. */
function serve(headers, dialect = grpcDialect, peerBytes = Number.POSITIVE_INFINITY) {
  const sent = [];
  const heard = [];
  const rig = { sent, heard };
  const finish = (...parts) => {
    sent.push(parts.flat().join(' ').trim());
    exchange.isComplete = true;
  };
  const exchange = {
    headerLimits: { peerBytes, ownBytes: 1000 },
    isComplete: false,
    hasQueuedBody: false,
    listen: (listener) => Object.assign(rig, { client: listener }),
    pause: () => Object.assign(rig, { isPaused: true }),
    resume: () => Object.assign(rig, { isPaused: false }),
    respond: (fields, body = '') => finish('respond', fields, body),
    sendHeaders: (fields) => sent.push(['headers', ...fields].join(' ')),
    write(bytes, onSent) {
      sent.push(Buffer.from(bytes));
      onSent(bytes.length, true);
    },
    end: (fields) => finish('end', fields),
    reset: (reason) => sent.push(`reset ${reason}`),
  };
  const connection = new Connection({ address: 'test:', localAddress: 'test:', securityLevel: 'none' }, settings);
  onTestFinished(() => connection.close({ code: Code.UNAVAILABLE, message: 'the test is over' }));
  connection.offer(() => ({
    onStream(stream) {
      rig.stream = stream;
      return {
        onMessage(buffer) {
          heard.push(buffer.readMessage(codec, false));
          buffer.release();
        },
        onHalfClose: () => heard.push('half-close'),
        onClose: ({ code }) => heard.push(code),
      };
    },
    onShutdown() {},
    onClose() {},
    onTerminated() {},
  }));
  connection.serve(exchange, headers, dialect);
  return rig;
}

test('a call is headers, prefixed messages and trailers, and holds its client back until it reads', () => {
  const rig = serve(requestOf('application/grpc+json'));
  rig.client.onData(Buffer.concat([prefixed('1'), prefixed('2')]));
  rig.client.onData(Buffer.concat(Array(1000).fill(prefixed('3'))));
  expect([rig.heard, rig.isPaused]).toEqual([[], true]);
  rig.stream.request(1002);
  expect([rig.heard.length, rig.isPaused]).toEqual([1002, false]);
  rig.client.onEnd();
  rig.stream.write('a', codec, false);
  rig.stream.close({ code: Code.ABORTED, message: 'é', trailers: new Metadata({ 'a-bin': Uint8Array.of(255) }) });
  rig.client.onClose(true);
  expect(rig.heard.slice(-2)).toEqual(['half-close', Code.ABORTED]);
  expect(rig.sent).toEqual([`headers ${OPENING}`, prefixed('"a"'), 'end grpc-status 10 a-bin /w grpc-message %C3%A9']);
});

test.each([
  [Number.POSITIVE_INFINITY, /over the 1000 that can be sent/],
  [500, /over the peer's limit of 500/],
])('with a peer that takes %d bytes, larger trailers become an error that names the limit', (peerBytes, text) => {
  const { stream, sent } = serve(requestOf('application/grpc+json'), grpcDialect, peerBytes);
  stream.close({ code: Code.OK, message: '', trailers: new Metadata({ a: 'x'.repeat(1000) }) });
  expect(sent).toEqual([expect.stringContaining(`respond ${OPENING} grpc-status 8 `)]);
  expect(sent[0]).toMatch(text);
});

test.each([
  ['another content type', requestOf('text/plain'), /^respond :status 415 .* must be application\/grpc/],
  ['an unknown compression', [...requestOf('application/grpc'), 'grpc-encoding', 'x'], /^respond :status 200 .* 12 /],
  [
    'too much metadata',
    [...requestOf('application/grpc'), 'a', 'x'.repeat(13_000)],
    /limit of 12288.*maxMetadataBytes plus 4096/,
  ],
  ['a header that HTTP forbids', [...requestOf('application/grpc'), 'a', '\n'], /^reset malformed$/],
])('a request with %s never becomes a call', (_, headers, answer) => {
  const { stream, sent } = serve(headers);
  expect([stream, sent]).toEqual([undefined, [expect.stringMatching(answer)]]);
});

test('a dialect may take a body without prefixes, and hold its answer until the status', () => {
  const plain = {
    ...grpcDialect,
    readRequest: (section, compressors) => readRequest(section, compressors, 'text/plain'),
    translate(exchange) {
      let reply: Uint8Array | undefined;
      return {
        listen: (call) => exchange.listen({ ...call, onData: (bytes) => call.onData(prefixed(bytes)) }),
        sendHeaders() {},
        sendMessage(bytes, onSent) {
          reply = bytes.subarray(5);
          onSent(bytes.length, true);
        },
        sendStatus: ({ code }) => exchange.respond([':status', code === Code.OK ? '200' : '500'], reply),
      };
    },
  };
  const { client, stream, heard, sent } = serve(requestOf('text/plain'), plain);
  stream.request(1);
  client.onData(Buffer.from('7'));
  stream.write(8, codec, false);
  stream.close({ code: Code.OK, message: '' });
  expect([heard, sent]).toEqual([[7], ['respond :status 200 8']]);
});

test.each([
  ['application/grpc', undefined, false],
  ['Application/GRPC+Proto; charset=utf-8', undefined, false],
  ['application/grpc+', undefined, false],
  ['application/grpc+JSON', 'json', false],
  ['application/grpc-web+json', false, 'json'],
  ['application/grpc x', false, false],
  ['', false, false],
])('one field, %j, is read for each media type in turn', (value, asGrpc, asOther) => {
  const field = new Field('content-type', value);
  expect([parseContentType(field), parseContentType(field, 'application/grpc-web')]).toEqual([asGrpc, asOther]);
});
