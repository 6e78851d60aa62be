// The browser's build of /web is trimmed and renamed by rules of its own, so it is tested as it is published.
import * as onNode from '@switchyard/grpc';
import { createMessageTransport } from '@switchyard/grpc/transport';
import { repositoryRoot } from '@switchyard/tooling';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { collect, failureOf, gate, KIB, MIB, Raw as RawOnNode, times } from './support/transports.js';

const require = process.getBuiltinModule('node:module').createRequire(repositoryRoot);
const page = require('./dist/web/web.js');
const { Code, Metadata, StatusError } = page;
vi.stubGlobal(
  'WebSocket',
  class extends require('ws').WebSocket {
    // Unlike a browser's, this one throws an error that nobody listens for.
    constructor(url, protocol) {
      super(url, protocol);
      this.on('error', () => {});
    }
  },
);

const codecs = { requestCodec: page.bytesCodec, responseCodec: page.bytesCodec };
const methods = Object.entries(RawOnNode.methods).map(([name, method]) => [name, { ...method, ...codecs }]);
const Raw = { ...RawOnNode, methods: Object.fromEntries(methods) };

const bytes = (...values) => Uint8Array.from(values);
const filled = (size) => new Uint8Array(Buffer.alloc(size, '\0\x01 of odd length.'));
const same = (a, b) => Buffer.compare(a, b) === 0;

const HANDLERS = {
  unary: (request) => request,
  down: ([count, kib]) => times(count, () => filled(kib * KIB)),
  up: async (requests) => bytes((await collect(requests)).length),
  bidi: (requests) => requests,
};

async function serve(handlers = {}, port = 0) {
  const server = onNode.createServer();
  onTestFinished(() => server.close());
  server.addService(RawOnNode, { ...HANDLERS, ...handlers });
  const { address } = await server.listen(`web:http://127.0.0.1:${port}`);
  return { server, port: Number(address.split(':').pop()) };
}

function dial(type, port, options?) {
  const channel = page.createChannel(`${type === 'ws:' ? 'ws' : 'web:http'}://127.0.0.1:${port}`, options);
  onTestFinished(() => channel.close());
  return { channel, client: page.createClient(Raw, channel) };
}

describe.each(['web:', 'ws:'])('over %s', (type) => {
  const pair = async (handlers?, options?) => dial(type, (await serve(handlers)).port, options);

  test('messages of any size arrive whole, alone, in crowds and in streams', async () => {
    const { client } = await pair();
    for (const size of [0, 1, 70 * KIB, 3 * MIB])
      expect(same(await client.unary(filled(size)), filled(size))).toBe(true);
    const crowd = times(type === 'ws:' ? 250 : 20, (i) => bytes(i));
    expect(await Promise.all(crowd.map((request) => client.unary(request)))).toEqual(crowd);
    const replies = await collect(client.down(bytes(40, 100)));
    expect(replies.map((reply) => same(reply, filled(100 * KIB)))).toEqual(times(40, () => true));
  });

  test('metadata, headers, trailers and details cross', async () => {
    const details = [{ typeUrl: 'a/b', value: bytes(1) }];
    const { client } = await pair({
      unary(_request, context) {
        context.sendHeaders({ 'x-text': context.metadata.get('x-text') });
        const trailers = { 'x-bin': context.metadata.get('x-bin') };
        throw new onNode.StatusError(Code.NOT_FOUND, 'é 100%', { trailers, details });
      },
    });
    const seen = [];
    const error = await failureOf(
      client.unary(bytes(), {
        metadata: new Metadata({ 'X-Text': 'a' }).set('x-bin', bytes(255, 0)),
        onHeaders: (headers) => seen.push(headers.get('x-text')),
        onTrailers: (trailers) => seen.push(...trailers.get('x-bin')),
      }),
    );
    expect(seen).toEqual(['a', 255, 0]);
    expect(error).toBeInstanceOf(StatusError);
    expect(error).toBeInstanceOf(onNode.StatusError);
    expect(error).toMatchObject({ code: Code.NOT_FOUND, statusMessage: 'é 100%', method: '/wire.Raw/Unary', details });
  });

  test('deadlines, signals and leaving a loop reach the handler', async () => {
    let [started, cancelled] = [gate(), gate()];
    const hang = ({ signal, deadline }) => {
      signal.addEventListener('abort', cancelled.open);
      started.open(deadline);
      return cancelled.opened.then(() => bytes());
    };
    const { client } = await pair({
      unary: (_request, context) => hang(context),
      async *down(_request, context) {
        const hanging = hang(context);
        yield bytes();
        await hanging;
      },
    });
    const aborter = new AbortController();
    const aborted = failureOf(client.unary(bytes(), { signal: aborter.signal, timeoutMs: 60_000 }));
    expect(await started.opened).toBeInstanceOf(Date);
    aborter.abort();
    expect((await aborted).code).toBe(Code.CANCELLED);
    await cancelled.opened;

    [started, cancelled] = [gate(), gate()];
    for await (const _ of client.down(bytes())) break;
    await cancelled.opened;

    cancelled = gate();
    expect((await failureOf(client.unary(bytes(), { timeoutMs: 20 }))).code).toBe(Code.DEADLINE_EXCEEDED);
  });

  test('interceptors see, change, repeat and answer calls, and credentials are added', async () => {
    const key = page.createContextKey('key');
    const seen = [];
    const retry = async (call, next) => {
      if ((await call.readRequest()).length === 0) return bytes(call.values.get(key));
      await next().catch(({ code }) => seen.push(code));
      call.metadata.set('x-again', '1');
      await next({ onRequest: async (request) => request.subarray(0, 2), onResponse: (reply) => bytes(...reply, 9) });
    };
    const callCredentials = { minSecurityLevel: 'none', getMetadata: ({ path }) => ({ 'x-path': path }) };
    const unary = (request, { metadata }) => {
      if (!metadata.has('x-again')) throw new StatusError(Code.UNAUTHENTICATED);
      seen.push(...metadata.getAll('x-path'));
      return request;
    };
    const { client } = await pair({ unary }, { interceptors: [retry], callCredentials });
    expect(await client.unary(filled(2 * MIB))).toEqual(bytes(0, 1, 9));
    expect(await client.unary(bytes(), { values: [[key, 7]] })).toEqual(bytes(7));
    expect(seen).toEqual([Code.UNAUTHENTICATED, '/wire.Raw/Unary']);
  });

  test('limits hold', async () => {
    const { client } = await pair({}, { maxReceiveMessageBytes: KIB });
    expect((await failureOf(client.unary(filled(100 * KIB)))).message).toMatch(/raise maxReceiveMessageBytes/);
    expect((await failureOf(client.unary(bytes(1), { maxSendMessageBytes: 0 }))).code).toBe(Code.RESOURCE_EXHAUSTED);
    expect(await client.unary(bytes(1))).toEqual(bytes(1));
  });

  test('a server that is down fails calls, and a shutdown lets open calls end', async () => {
    const release = gate();
    const { server, port } = await serve({ unary: (request) => release.opened.then(() => request) });
    const { channel, client } = dial(type, port);
    const reply = client.unary(bytes(1));
    const stopped = channel.shutdown();
    release.open();
    expect(await reply).toEqual(bytes(1));
    await stopped;
    expect((await failureOf(client.unary(bytes()))).message).toMatch(/has been shut down/);
    await server.close();
    expect((await failureOf(dial(type, port).client.unary(bytes()))).code).toBe(Code.UNAVAILABLE);
  });
});

test('ws: carries streams of requests, beyond its windows, and web: says so', async () => {
  const { port } = await serve();
  const { channel, client } = dial('ws:', port);
  expect(await client.up(times(60, () => filled(100 * KIB)))).toEqual(bytes(60));
  expect(await collect(client.bidi(ReadableStream.from([bytes(1), bytes(2)])))).toEqual([bytes(1), bytes(2)]);
  const call = channel.openCall(Raw.methods.bidi);
  await call.write(bytes(3));
  call.halfClose();
  expect([await call.hasNext(), await call.read(), await call.read()]).toEqual([true, bytes(3), undefined]);
  expect((await failureOf(dial('web:', port).client.up([]))).message).toMatch(/UNIMPLEMENTED.*ws:/);
});

test('a ws: channel tells its state, pings, and connects again after a failure and after an idle spell', async () => {
  const { server, port } = await serve();
  const { channel, client } = dial('ws:', port, { idleTimeoutMs: 50 });
  const reaching = (wanted) =>
    new Promise((resolve) => channel.watchState((state) => state === wanted && resolve(state)));
  const idle = reaching('IDLE');
  await channel.waitForReady();
  expect(await channel.ping()).toBeGreaterThan(0);
  await idle;
  expect(await client.unary(bytes(1))).toEqual(bytes(1));

  await server.shutdown();
  const failing = reaching('TRANSIENT_FAILURE');
  const waiting = client.unary(bytes(2), { waitForReady: true });
  await failing;
  expect((await failureOf(client.unary(bytes()))).message).toMatch(/no usable connection to ws:/);
  await serve({}, port);
  expect(await waiting).toEqual(bytes(2));
});

test("a plugin from another copy serves a page's channel", async () => {
  const { port1, port2 } = new MessageChannel();
  const linkOver = (port) => ({
    send: (frame) => port.postMessage(frame),
    receive: (onFrame) => port.on('message', onFrame),
    close: () => port.close(),
  });
  const plugin = createMessageTransport({
    type: 'port',
    isLocal: true,
    dial: () => linkOver(port1),
    listen(_endpoint, accept) {
      accept(linkOver(port2));
      return { close() {} };
    },
  });
  const server = onNode.createServer({ registry: onNode.createRegistry([plugin]) });
  onTestFinished(() => server.close());
  server.addService(RawOnNode, HANDLERS);
  await server.listen('port:a');
  const channel = page.createChannel('port:a', { registry: page.createDefaultRegistry().register(plugin) });
  onTestFinished(() => channel.close());
  const requests = [bytes(1), filled(MIB)];
  const replies = await collect(page.createClient(Raw, channel).bidi(requests));
  expect(replies.map((reply, i) => same(reply, requests[i]))).toEqual([true, true]);
});

test.each([
  ['ws://127.0.0.1:1', { keepalive: { intervalMs: 1 } }, /keepalive: this channel takes only .*interceptors/],
  ['ws://127.0.0.1:1', { observers: [] }, /observers: this channel takes only/],
  ['wss://127.0.0.1:1', { credentials: onNode.tls() }, /credentials: expected local\(\) or insecure\(\)/],
  [['web:http://127.0.0.1:1'], {}, /takes one address/],
  ['https://127.0.0.1:1', {}, /such as web:https:.*the known types are web, ws, wss/],
])('what a page lacks is refused: %j, %j', (address, options, message) => {
  expect(() => page.createChannel(address, options)).toThrow(message);
});

test('the build exports what the sources do', async () => {
  expect(Object.keys(page).sort()).toEqual(Object.keys(await import('@switchyard/grpc/web')).sort());
});
