import { gunzipSync, gzipSync } from 'node:zlib';
import { bytesCodec, Code, jsonCodec, parseProto } from '@switchyard/grpc';
import { describe, expect, test, vi } from 'vitest';
import { Echo, frame, framesOf, JSON_TYPE, listening, overHttp1, overHttp2 } from './support.js';

const encode = (note) => Echo.methods.unary.requestCodec.encode(note);
const typed = (type, more) => ({ 'content-type': `application/${type}`, ...more });

describe.each([
  ['HTTP/1.1', overHttp1],
  ['HTTP/2', overHttp2],
])('over %s', (_, ask) => {
  test('JSON in, JSON out, with headers and trailers, and the protocol kept out of the metadata', async () => {
    const { url, seen } = await listening({}, '/rpc');
    const headers = { ...JSON_TYPE, 'x-user': 'ann', 'connect-protocol-version': '1', 'accept-encoding': 'gzip' };
    for (const body of [
      '{"text":"é","later":1}',
      ['\uFEFF{"text"', ':"é"}'],
      Buffer.from('\uFEFF{"text":"é"}\r\n', 'utf16le'),
    ]) {
      const answer = await ask(`${url}/demo.Echo/Unary`, { headers, body });
      expect(answer).toMatchObject({ status: 200, text: '{"text":"é"}' });
      expect(answer.headers).toMatchObject({ ...JSON_TYPE, 'x-early': '1', 'trailer-x-late': '2' });
    }
    expect([...seen[0].metadata]).toEqual([['x-user', 'ann']]);
  });

  test('cookies arrive as one value, and count once', async () => {
    const { url, seen } = await listening();
    const cookie = ['a=1', `b=${'2'.repeat(7000)}`];
    await ask(`${url}/demo.Echo/Unary`, { headers: { ...JSON_TYPE, cookie }, body: '{}' });
    expect(seen[0].metadata.getAll('cookie')).toEqual([cookie.join('; ')]);
  });

  test('each code has its HTTP status', async () => {
    const { url } = await listening();
    const statuses = [499, 500, 400, 504, 404, 409, 403, 429, 400, 409, 400, 501, 500, 503, 500, 401];
    const answers = await Promise.all(
      statuses.map((_, i) => ask(`${url}/demo.Echo/Unary`, { body: `{"n":${i + 1},"text":"<b>\\r\\n"}` })),
    );
    expect(answers.map(({ status }) => status)).toEqual(statuses);
    expect(JSON.parse(answers[0].text)).toEqual({ code: 'canceled', message: '<b>\r\n' });
    expect(answers[0].headers).toMatchObject({ ...JSON_TYPE, 'x-content-type-options': 'nosniff' });
  });

  test.each([
    ['Unary', { body: '{"n":"many"}' }, 400, /demo\.Note\.n/],
    ['Unary', { body: '' }, 400, /empty.*send \{\}/],
    ['Look', { method: 'GET', headers: {} }, 405, /encoding=json/],
    ['Unary', { body: '{' }, 400, /bad JSON/],
    ['Unary', { body: Buffer.of(0xff) }, 400, /bad JSON/],
    ['Unary', { headers: typed('x-www-form-urlencoded'), body: '{}' }, 415, /application\/json/],
    ['Unary', { headers: typed('json', { 'connect-timeout-ms': 'soon' }), body: '{}' }, 400, /connect-timeout-ms/],
    ['Unary', { headers: typed('json', { 'content-encoding': 'br' }), body: '{}' }, 501, /gzip/],
    ['Unary', { headers: typed('json', { 'x-big': 'x'.repeat(9000) }), body: '{}' }, 429, /maxMetadataBytes/],
    ['Unary', { body: `{"text":"${'x'.repeat(2000)}"}` }, 429, /maxReceiveMessageBytes/],
    ['Unary', { body: ['x'.repeat(900), 'x'.repeat(900)] }, 429, /maxReceiveMessageBytes/],
    [
      'Unary',
      { headers: typed('json', { 'content-encoding': 'gzip' }), body: gzipSync(' '.repeat(1e5)) },
      429,
      /decompressed/,
    ],
    ['Unary', { headers: typed('json', { 'content-encoding': 'gzip' }), body: '{}' }, 400, /invalid_argument.*gzip/],
    ['Unary', { headers: typed('proto'), body: Buffer.of(255) }, 400, /invalid_argument.*decoded/],
    ['Down', { headers: typed('connect+json'), body: frame('{}').subarray(0, 6) }, 200, /invalid_argument.*inside/],
    ['Unary', { method: 'PUT', body: '{}' }, 405, /POST/],
    ['Unary?encoding=json&message={}', { method: 'GET', headers: {} }, 405, /NO_SIDE_EFFECTS/],
    ['Look?encoding=proto&base64=1&message=*', { method: 'GET', headers: {} }, 400, /base64/],
    ['Look?connect=v2&encoding=json&message={}', { method: 'GET', headers: {} }, 400, /must be v1/],
    ['Look?encoding=x-other&message=', { method: 'GET', headers: {} }, 415, /not take x-other/],
    ['Down', { headers: typed('connect'), body: frame('') }, 415, /content-type/],
    [
      'Down',
      { headers: typed('grpc-web', { 'content-encoding': 'gzip' }), body: gzipSync(frame('')) },
      415,
      /each one/,
    ],
    ['Down', { body: '{}' }, 415, /application\/connect\+json/],
    ['Missing', { body: '{}' }, 404, /unimplemented/],
  ])('a bad request to %s, number %#, is explained and runs no handler', async (name, request, status, text) => {
    const { url, seen } = await listening({ maxReceiveMessageBytes: 1000 });
    expect(await ask(`${url}/demo.Echo/${name}`, request)).toMatchObject({ status, text: expect.stringMatching(text) });
    expect(seen).toEqual([]);
  });

  test('GET serves a method without side effects', async () => {
    const { url } = await listening();
    const get = (query) => ask(`${url}/demo.Echo/Look?connect=v1&${query}`, { method: 'GET', headers: {} });
    const binary = encode({ payload: Buffer.of(255, 254, 253) });
    expect((await get(`encoding=json&message=${encodeURIComponent('{"text":"é=&"}')}`)).text).toBe('{"text":"é=&"}');
    expect((await get(`encoding=proto&base64=1&message=${binary.toString('base64url')}`)).body).toEqual(binary);
    expect((await get('%6Dessage={}&other&encoding=%6Ason')).text).toBe('{}');
    expect(await get('encoding=proto&message=')).toMatchObject({ status: 200, text: '' });
  });

  test('large messages travel whole, and compressed if both sides wish', async () => {
    const { url } = await listening({ compression: 'gzip' });
    const body = encode({ payload: Buffer.alloc(3 << 20, 'abc') });
    const plain = await ask(`${url}/demo.Echo/Unary`, { headers: typed('proto'), body: [body] });
    const packed = await ask(`${url}/demo.Echo/Unary`, {
      headers: typed('proto', { 'content-encoding': 'gzip' }),
      body: gzipSync(body),
    });
    expect([plain.body.equals(body), gunzipSync(packed.body).equals(body)]).toEqual([true, true]);
  });

  test("compression is agreed by HTTP's rules of case and weight", async () => {
    const { url } = await listening({ compression: 'gzip' });
    const body = gzipSync(`{"text":"${'a'.repeat(5000)}"}`);
    const answerTo = async (accepted) => {
      const headers = typed('json', { 'content-encoding': 'GZip', 'accept-encoding': accepted });
      const answer = await ask(`${url}/demo.Echo/Unary`, { headers, body });
      return [answer.status, answer.headers['content-encoding']];
    };
    expect(await answerTo('br, GZIP;q=0.5')).toEqual([200, 'gzip']);
    expect(await answerTo('gzip ; q=0.0, br')).toEqual([200, undefined]);
    const refused = await ask(`${url}/demo.Echo/Unary`, { headers: typed('json', { 'content-encoding': 'br' }), body });
    expect(refused.headers['accept-encoding']).toBe('identity,gzip,deflate');
  });

  test('a deadline ends the call and its handler', async () => {
    const { url, seen } = await listening();
    const headers = typed('json', { 'connect-timeout-ms': '100' });
    expect((await ask(`${url}/demo.Echo/Unary`, { headers, body: '{"text":"wait"}' })).status).toBe(504);
    await vi.waitFor(() => expect(seen.filter(({ signal }) => !signal.aborted)).toEqual([]));
  });

  test('a Connect stream ends with its error', async () => {
    const { url } = await listening();
    const request = { headers: typed('connect+json'), body: frame('{"n":1,"text":"fail"}') };
    expect(framesOf((await ask(`${url}/demo.Echo/Down`, request)).body)).toEqual([
      [0, '{"text":"fail"}'],
      [2, '{"error":{"code":"aborted","message":"enough"},"metadata":{}}'],
    ]);
  });

  test('gRPC-Web text may be padded in the middle and cut anywhere, but must be base64 and whole', async () => {
    const { url } = await listening();
    const call = (body) => ask(`${url}/demo.Echo/Unary`, { headers: typed('grpc-web-text+json'), body });
    const framed = frame('{"text":"hi"}');
    const text = framed.toString('base64', 0, 4) + framed.toString('base64', 4);
    const pieces = (await call([...text])).text.match(/.{4}/g).map((piece) => Buffer.from(piece, 'base64'));
    expect(framesOf(Buffer.concat(pieces))).toEqual([
      [0, '{"text":"hi"}'],
      [128, 'grpc-status: 0\r\nx-late: 2\r\n'],
    ]);
    expect((await call('not base64!')).headers['grpc-message']).toMatch(/not base64/);
    expect((await call(text.slice(0, 16))).headers['grpc-message']).toMatch(/inside a message/);
  });

  test('a binary gRPC-Web request is answered in text if its Accept asks for that', async () => {
    const { url } = await listening();
    const call = (accept) =>
      ask(`${url}/demo.Echo/Unary`, { headers: typed('grpc-web+json', { accept }), body: frame('{"text":"hi"}') });
    const { headers, text } = await call('application/grpc-web-text');
    expect(headers['content-type']).toBe('application/grpc-web-text+json');
    const pieces = text.match(/.{4}/g).map((piece) => Buffer.from(piece, 'base64'));
    expect(framesOf(Buffer.concat(pieces))).toEqual([
      [0, '{"text":"hi"}'],
      [128, 'grpc-status: 0\r\nx-late: 2\r\n'],
    ]);
    expect((await call('*/*')).headers['content-type']).toBe('application/grpc-web+json');
  });

  test("a method's own codecs come first, and JSON needs those or descriptors", async () => {
    const { server, url } = await listening();
    const method = { requestStream: false, responseStream: false, requestCodec: bytesCodec, responseCodec: bytesCodec };
    const text = { encode: (message) => Buffer.from(message), decode: String };
    const codecs = { json: { requestCodec: jsonCodec(), responseCodec: jsonCodec() } };
    const methods = {
      both: { ...method, path: '/t.T/Both', requestCodec: text, codecs },
      bare: { ...method, path: '/t.T/Bare', requestCodec: text },
    };
    server.addService({ name: 't.T', methods }, { both: (value) => [value], bare: (value) => value });
    expect((await ask(`${url}/t.T/Both`, { body: '"a"' })).text).toBe('["a"]');
    expect((await ask(`${url}/t.T/Bare`, { body: '"a"' })).status).toBe(415);
  });

  describe('pages', () => {
    const web = { allowedOrigins: ['https://app.example'] };

    test.each([
      { origin: 'https://other.example' },
      { origin: 'null' },
      { host: 'rebound.example' },
      { host: 'rebound.example', origin: 'http://rebound.example' },
      { 'sec-fetch-site': 'cross-site' },
    ])('%o runs no handler', async (stranger) => {
      const { url, seen } = await listening({ web });
      const answers = await Promise.all([
        ...['json', 'grpc-web', 'connect+json'].map((type) =>
          ask(`${url}/demo.Echo/Unary`, { headers: typed(type, stranger), body: '{}' }),
        ),
        ask(`${url}/demo.Echo/Look?encoding=json&message={}`, { method: 'GET', headers: stranger }),
        ask(`${url}/demo.Echo/Unary`, { method: 'OPTIONS', headers: stranger }),
      ]);
      expect(answers.map(({ status, headers }) => [status, headers['access-control-allow-origin']])).toEqual(
        Array(5).fill([403, undefined]),
      );
      expect(seen).toEqual([]);
    });

    test('a listed origin passes its preflight and may read every header', async () => {
      const { url } = await listening({ web });
      const origin = web.allowedOrigins[0];
      const asking = {
        origin,
        'access-control-request-method': 'POST',
        'access-control-request-headers': 'content-type,x~user',
      };
      expect(await ask(`${url}/demo.Echo/Unary`, { method: 'OPTIONS', headers: asking })).toMatchObject({
        status: 204,
        headers: { 'access-control-allow-origin': origin, 'access-control-allow-headers': 'content-type,x~user' },
      });
      const { headers } = await ask(`${url}/demo.Echo/Unary`, {
        headers: typed('json', { origin }),
        body: `{"n":${Code.NOT_FOUND}}`,
      });
      expect(headers['access-control-expose-headers'].split(', ')).toEqual(
        expect.arrayContaining(['grpc-status', 'x-early', 'trailer-x-late']),
      );
    });

    test("the server's own origin needs no listing, and the wildcard allows no cookies", async () => {
      const [own, open] = [await listening(), await listening({ web: { allowedOrigins: ['*'] } })];
      const from = ({ url }, origin) =>
        ask(`${url}/demo.Echo/Unary`, { headers: typed('json', { origin }), body: '{}' });
      expect((await from(own, own.url)).status).toBe(200);
      const { headers } = await from(open, 'https://other.example');
      expect([headers['access-control-allow-origin'], headers['access-control-allow-credentials']]).toEqual([
        '*',
        undefined,
      ]);
    });
  });
});

describe('canonical JSON', () => {
  const proto =
    parseProto(`syntax = "proto3"; import "google/protobuf/any.proto"; import "google/protobuf/struct.proto";
    service S { rpc Echo(M) returns (M); }
    message M {
      int64 id = 1; repeated uint64 ids = 2; double real = 3; google.protobuf.Struct data = 4; google.protobuf.Any any = 5;
      map<string, M> by_name = 6; repeated google.protobuf.Value values = 7;
    }`);
  const echo = async (body, handler = (message) => message) => {
    const { server, url } = await listening();
    server.addService(proto.service('S'), { echo: handler });
    return (await overHttp1(`${url}/S/Echo`, { body })).text;
  };

  test('keeps every digit of a bare 64-bit integer', async () => {
    expect(await echo('{"id":-9007199254740993,"ids":[18446744073709551615,1152921504606846976]}')).toBe(
      '{"id":"-9007199254740993","ids":["18446744073709551615","1152921504606846976"]}',
    );
    expect(await echo('{"id":9007199254740993.0}')).toBe('{"id":"9007199254740993"}');
    expect(await echo('{"id":-1.23456789012345E18,"real":1e18}')).toBe(
      '{"id":"-1234567890123450000","real":1000000000000000000}',
    );
  });

  test.each([
    '{"real":#,"data":{"n":#,"list":[#]},"values":[#,null]}',
    '{"byName":{"a":{"data":{"n":#}}}}',
    '{"any":{"data":{"n":#},"@type":"type.googleapis.com/M"}}',
    '{"any":{"value":#,"@type":"type.googleapis.com/google.protobuf.Value"}}',
  ])('keeps a long number a number in %s', async (shape) => {
    const body = shape.replaceAll('#', '12345678901234567000');
    expect(await echo(body)).toBe(body);
  });

  test('invents no value from a field that came with another wire type', async () => {
    expect(await echo('{}', () => proto.message('M').decode(Buffer.from('08050a020807', 'hex')))).toBe('{"id":"5"}');
  });
});
