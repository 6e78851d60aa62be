import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import http2 from 'node:http2';
import https from 'node:https';
import net from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { Code, createServer, Metadata, StatusError, tls } from '@switchyard/grpc';
import { compile, makeCertificates } from '@switchyard/tooling';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createHttp2Handler } from '../../src/index.js';
import { call, data, END_STREAM, headers, message, request, reset } from '../wire/frames.js';
import { ScriptedPeer } from '../wire/peer.js';
import {
  aborted,
  collect,
  deferred,
  echo,
  expectServed,
  failureOf,
  HELLO,
  MISCOUNTING_CODECS,
  ourChannel,
  Raw,
  watchBase64,
} from '../wire/setup.js';

const certificates = makeCertificates();
const page = (request, response) => response.end(`page ${request.url}`);

async function mount({ handlers, serverOptions, options, host = http2.createServer(), at, route } = {}) {
  const server = createServer(serverOptions);
  server.addService(Raw, { ...echo, ...handlers });
  const grpc = createHttp2Handler(server, options);
  const sockets = [];
  host.on('connection', (socket) => sockets.push(socket));
  host.on('request', route?.(grpc) ?? ((request, response) => grpc(request, response, () => page(request, response))));
  await once(host.listen(at ?? { host: '127.0.0.1', port: 0 }), 'listening');
  onTestFinished(async () => {
    await server.close();
    for (const socket of sockets) socket.destroy();
    host.close();
  });
  const { port } = host.address();
  const script = () => new ScriptedPeer(net.connect(port, '127.0.0.1'), 'client').greet();
  return { server, host, port, address: `tcp:127.0.0.1:${port}`, script };
}

function browse(port) {
  const session = http2.connect(`http://127.0.0.1:${port}`).on('error', () => {});
  onTestFinished(() => session.destroy());
  return async (fields, body) => {
    const stream = session.request({ ':method': body === undefined ? 'GET' : 'POST', ...fields });
    if (body !== undefined) stream.end(body);
    const [{ ':status': status }] = await once(stream, 'response');
    return { status, body: await text(stream) };
  };
}

describe('sharing a port', () => {
  test('calls of all four shapes are served beside other routes', async () => {
    const { address, port } = await mount();
    const { client } = ourChannel(address);
    expect(String(await client.unary(HELLO))).toBe('hello');
    expect(await browse(port)({ ':path': '/index' })).toEqual({ status: 200, body: 'page /index' });
    expect(await collect(client.down(HELLO))).toEqual([HELLO, HELLO]);
    expect(String(await client.up([HELLO, HELLO]))).toBe('hellohello');
    expect(await collect(client.bidi([HELLO]))).toEqual([HELLO]);
  });

  test('the content type decides, and gRPC-Web is left to the host', async () => {
    const get = browse((await mount()).port);
    const post = (type) => get({ ':path': '/wire.Raw/Unary', 'content-type': type }, message('hi'));
    expect((await post('application/grpc+proto')).body).toBe(String(message('hi')));
    expect((await post('application/grpc-web')).body).toBe('page /wire.Raw/Unary');
  });

  test('as the only listener, it answers other requests with 415', async () => {
    const { address, port } = await mount({ route: (grpc) => grpc });
    expect(await browse(port)({ ':path': '/' })).toMatchObject({ status: 415, body: expect.stringContaining('gRPC') });
    expect(await ourChannel(address).client.unary(HELLO)).toEqual(HELLO);
  });

  test.each(['shutdown', 'close'])("the server's %s leaves a request of another route to finish", async (stop) => {
    const slow = deferred();
    const route = (grpc) => (request, response) => grpc(request, response, () => slow.resolve(response));
    const { server, port } = await mount({ route });
    const get = browse(port);
    await get({ ':path': '/wire.Raw/Unary', 'content-type': 'application/grpc' }, message(''));
    const pending = get({ ':path': '/slow' });
    const response = await slow.promise;
    await server[stop]();
    response.end('done');
    expect(await pending).toEqual({ status: 200, body: 'done' });
  });

  test('calls to a server that has shut down are UNAVAILABLE, and pages are still served', async () => {
    const { server, address, port } = await mount();
    await server.shutdown();
    await expect(ourChannel(address).client.unary(HELLO)).rejects.toMatchObject({ code: Code.UNAVAILABLE });
    expect((await browse(port)({ ':path': '/' })).status).toBe(200);
  });

  test('a call that waits behind asynchronous routing loses nothing, and one cancelled there never starts', async () => {
    const held = [];
    const unary = vi.fn((body) => body);
    const route = (grpc) => (request, response) => held.push(() => grpc(request, response));
    const peer = (await mount({ route, handlers: { unary } })).script();
    peer.send(call(1, 'cancelled'), call(3, 'kept'));
    await peer.settle();
    peer.send(reset(1, 'CANCEL'));
    await peer.settle();
    for (const proceed of held) proceed();
    expect(await peer.outcome(3)).toMatchObject({ status: Code.OK, texts: ['kept'] });
    expect(unary).toHaveBeenCalledOnce();
  });

  test('a request whose body the host has already read fails with the remedy', async () => {
    const route = (grpc) => (request, response) => text(request).then(() => grpc(request, response));
    const error = await failureOf(ourChannel((await mount({ route })).address).client.unary(HELLO));
    expect(error).toMatchObject({ code: Code.INTERNAL, statusMessage: expect.stringContaining('parses bodies') });
  });
});

describe('the peer', () => {
  const describePeer = (_, { peer }) => {
    const { certificate, ...rest } = peer;
    return Buffer.from(JSON.stringify({ ...rest, subject: certificate?.subject }));
  };
  const handlers = { unary: describePeer };
  const peerSeenBy = async (address, options) => JSON.parse(await ourChannel(address, options).client.unary(HELLO));

  test('over TCP has no security', async () => {
    const { address } = await mount({ handlers });
    const expected = { address: expect.stringMatching(/^tcp:127\.0\.0\.1:\d+$/), localAddress: address };
    expect(await peerSeenBy(address)).toEqual({ ...expected, securityLevel: 'none' });
  });

  test('over a Unix socket has privacy', async () => {
    const folder = await mkdtemp(join(tmpdir(), 'mount-'));
    onTestFinished(() => rm(folder, { recursive: true }));
    const path = join(folder, 'a.sock');
    await mount({ handlers, at: { path } });
    expect(await peerSeenBy(`unix:${path}`)).toMatchObject({ localAddress: `unix:${path}`, securityLevel: 'privacy' });
  });

  test('over TLS has its certificate only if the host verified it, and HTTP/1 goes to the other routes', async () => {
    const { ca, server, client } = certificates;
    const host = http2.createSecureServer({
      ...server,
      ca,
      requestCert: true,
      rejectUnauthorized: false,
      allowHTTP1: true,
    });
    const { address, port } = await mount({ handlers, host });
    const seenWith = (identity) => peerSeenBy(address, { credentials: tls({ ca, ...identity }) });
    expect(await seenWith(client)).toMatchObject({ securityLevel: 'privacy', subject: 'CN=client' });
    expect(await seenWith(makeCertificates().client)).not.toHaveProperty('subject');
    const options = { host: '127.0.0.1', port, ca, agent: false, headers: { 'content-type': 'application/grpc' } };
    const [response] = await once(https.get(options), 'response');
    expect(await text(response)).toBe('page /');
  });
});

describe('wire rules', () => {
  test.each([
    ['a method other than POST', { ':method': 'PUT' }, message('a'), { httpStatus: '405', status: Code.INTERNAL }],
    ['a bad timeout', { 'grpc-timeout': 'soon' }, message('a'), { httpStatus: '400', status: Code.INTERNAL }],
    ['bad base64', { 'x-bin': '*' }, message('a'), { httpStatus: '400', status: Code.INTERNAL }],
    ['an unknown encoding', { 'grpc-encoding': 'snappy' }, message('a', 1), { status: Code.UNIMPLEMENTED }],
    ['too much metadata', { 'x-big': 'x'.repeat(9000) }, message('a'), { status: Code.RESOURCE_EXHAUSTED }],
    ['a bad flag byte', {}, message('a', 2), { status: Code.INTERNAL }],
    ['an end inside a message', {}, message('hello').subarray(0, 7), { status: Code.INTERNAL }],
  ])('%s fails that call alone', async (_, fields, bytes, outcome) => {
    const peer = (await mount()).script();
    peer.send(headers(1, request('Unary', fields)), data(1, bytes, END_STREAM));
    expect(await peer.outcome(1)).toMatchObject(outcome);
    await expectServed(peer, 3);
  });

  test('each value of a joined binary header counts before any is decoded', async () => {
    const peer = (await mount()).script();
    const countDecoded = watchBase64();
    peer.send(call(1, 'hello', { 'x-bin': ','.repeat(4000) }));
    expect(await peer.outcome(1)).toMatchObject({ status: Code.RESOURCE_EXHAUSTED });
    expect(countDecoded()).toBe(0);
  });

  test.each(MISCOUNTING_CODECS)('no reply is sent by a codec that %s', async (_, responseCodec) => {
    const { server, script } = await mount({ serverOptions: { onError() {} } });
    const unary = { ...Raw.methods.unary, path: '/wire.Odd/Unary', responseCodec };
    server.addService({ name: 'wire.Odd', methods: { unary } }, { unary: echo.unary });
    const peer = script();
    peer.send(call(1, 'hello', { ':path': unary.path }));
    expect(await peer.outcome(1)).toMatchObject({ status: Code.INTERNAL, messages: [] });
  });

  test.each(['CANCEL', 'NO_ERROR', 'INTERNAL_ERROR'])(
    'an upload that is reset with %s never looks complete',
    async (code) => {
      const started = deferred();
      const up = (requests) => {
        const failure = failureOf(collect(requests));
        started.resolve({ failure });
        return failure.then(() => HELLO);
      };
      const peer = (await mount({ handlers: { up } })).script();
      peer.send(headers(1, request('Up')), data(1, message('part')));
      const { failure } = await started.promise;
      peer.send(reset(1, code));
      expect(await failure).toMatchObject({ code: Code.CANCELLED });
      await expectServed(peer, 3);
    },
  );

  test('an early answer is followed by a reset with no error', async () => {
    const peer = (await mount({ handlers: { up: () => HELLO } })).script();
    peer.send(headers(1, request('Up')), headers(3, request('Absent')));
    for (const id of [1, 3]) await peer.next('RST_STREAM', { id, code: 'NO_ERROR' });
    expect([(await peer.outcome(1)).status, (await peer.outcome(3)).status]).toEqual([Code.OK, Code.UNIMPLEMENTED]);
  });

  test('repeated values of a name that Node allows once are joined, and a name that it forbids fails the call', async () => {
    const unary = (body, context) => {
      context.trailers.merge(new Metadata().append(String(body), 'a').append(String(body), 'b'));
      context.sendHeaders();
      return body;
    };
    const { client } = ourChannel((await mount({ handlers: { unary } })).address);
    const onTrailers = vi.fn((trailers) => trailers.getAll('etag'));
    await client.unary(Buffer.from('etag'), { onTrailers });
    expect(onTrailers).toHaveReturnedWith(['a,b']);
    await expect(client.unary(Buffer.from('http2-settings'))).rejects.toMatchObject({ code: Code.INTERNAL });
  });

  test('a block too large for Node fails its call or loses the end of its text, and the connection lives on', async () => {
    const huge = '~'.repeat(100_000);
    const up = () => {
      throw new StatusError(Code.ABORTED, huge);
    };
    const down = (body, context) => {
      context.trailers.set('x-big', huge);
      return [body];
    };
    const peer = (await mount({ handlers: { up, down } })).script();
    peer.send(headers(1, request('Up')), headers(3, request('Down')), data(3, message(''), END_STREAM));
    expect(await peer.outcome(1)).toMatchObject({
      status: Code.ABORTED,
      statusText: expect.stringMatching(/~\.\.\.$/),
    });
    expect(await peer.outcome(3)).toMatchObject({ status: Code.RESOURCE_EXHAUSTED });
    await expectServed(peer, 5);
  });

  test('a compressor of your own serves both directions', async () => {
    const flip = vi.fn((bytes) => Buffer.from(bytes).reverse());
    const compressors = [{ name: 'flip', compress: flip, decompress: flip }];
    const { address } = await mount({ options: { compressors }, serverOptions: { compression: 'flip' } });
    const { client } = ourChannel(address, { compression: 'flip', http2: { compressors } });
    expect(await client.unary(HELLO)).toEqual(HELLO);
    expect(flip).toHaveBeenCalledTimes(4);
  });

  test('a session that the host destroys cancels its handlers', async () => {
    const reason = deferred();
    const up = async (_, { signal }) => {
      reason.resolve(await aborted(signal));
      return HELLO;
    };
    const { host, script } = await mount({ handlers: { up } });
    script().send(headers(1, request('Up')));
    const [{ stream }] = await once(host, 'request');
    stream.session.destroy();
    expect(await reason.promise).toMatchObject({ code: Code.CANCELLED });
  });
});

describe('memory', () => {
  const large = Buffer.alloc(1 << 20, 'switchyard');

  test("64 parallel replies of 1 MiB all succeed within the host's default maxSessionMemory", async () => {
    const { client } = ourChannel((await mount({ handlers: { unary: () => large } })).address);
    const replies = await Promise.all(Array.from({ length: 64 }, () => client.unary(HELLO)));
    expect(replies.filter((reply) => reply.equals(large))).toHaveLength(64);
  });

  // With no window at all, Node would hold back even the trailers.
  test('handlers wait while a client does not read its replies, and cancelling those frees their room', async () => {
    const unary = vi.fn(async () => large);
    const { port } = await mount({ handlers: { unary }, options: { maxBufferedBytes: 4 << 20 } });
    const peer = new ScriptedPeer(net.connect(port, '127.0.0.1'), 'client').greet({ window: 1 });
    const ids = Array.from({ length: 10 }, (_, i) => 1 + 2 * i);
    for (const id of ids) {
      peer.send(call(id));
      await peer.settle();
    }
    expect(unary).toHaveBeenCalledTimes(4);
    peer.send(...ids.slice(0, 4).map((id) => reset(id, 'CANCEL')));
    await peer.next('HEADERS', { id: ids[7] });
    await peer.settle();
    expect(unary).toHaveBeenCalledTimes(8);
  });
});

test('mistakes in use are named', () => {
  expect(() => createHttp2Handler(http2.createServer())).toThrow('takes a Switchyard server');
  expect(() => createHttp2Handler(createServer(), { maxConcurrentStreams: 1 })).toThrow('maxConcurrentStreams');
  expect(() => createHttp2Handler(createServer(), { compressors: ['gzip'] })).toThrow('compressors[0]');
  expect(() => createHttp2Handler(createServer())({ id: 1 }, {}, 5)).toThrow('"request" event');
});

test('importing the transport does not load node:http2', async () => {
  const program = await compile(new URL('../../src/index.ts', import.meta.url));
  const isLoaded = "console.log(process.moduleLoadList.includes('NativeModule http2'))";
  const script = `await import(${JSON.stringify(program)}); ${isLoaded}; await import('node:http2'); ${isLoaded}`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], { env: {} });
  expect(stdout).toBe('false\ntrue\n');
});
