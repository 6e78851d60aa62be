import { once } from 'node:events';
import { promisify } from 'node:util';
import * as grpc from '@grpc/grpc-js';
import { ReflectionService } from '@grpc/reflection';
import { Code, createChannel, createClient, type Metadata, StatusError, tls } from '@switchyard/grpc';
import { toGrpcJsServer } from '@switchyard/grpc-js';
import { healthService, reflectionService } from '@switchyard/services';
import { makeCertificates } from '@switchyard/tooling';
import { HealthImplementation } from 'grpc-health-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  deferred,
  definition,
  Echo,
  grpcJsClient,
  metadataOf,
  type Note,
  numbersOf,
  packageDefinition,
  settle,
  start,
  TYPES,
  unary,
} from './support.js';

interface Handlers {
  unary?: grpc.handleUnaryCall<Note, Note>;
  down?: grpc.handleServerStreamingCall<Note, Note>;
  up?: grpc.handleClientStreamingCall<Note, Note>;
  bidi?: grpc.handleBidiStreamingCall<Note, Note>;
}

async function serve(handlers: Handlers, type?: string) {
  const onError = vi.fn();
  const { server, channel } = await start(type, { onError });
  toGrpcJsServer(server).addService(definition, handlers as grpc.UntypedServiceImplementation);
  return { client: createClient(Echo, channel), channel, server, onError };
}

describe.each(TYPES)('over %s', (type) => {
  test('callback-style handlers serve all four shapes', async () => {
    const handlers: Handlers = {
      unary: (call, callback) => callback(null, call.request),
      down(call) {
        for (let n = 0; n < 50; n++) call.write({ n });
        call.end();
      },
      up(call, callback) {
        let n = 0;
        call.on('data', () => n++).on('end', () => callback(null, { n }));
      },
      bidi: (call) => call.pipe(call),
    };
    const { client } = await serve(handlers, type);
    expect((await client.unary({ n: 3 })).n).toBe(3);
    expect(await numbersOf(client.down({}))).toEqual([...Array(50).keys()]);
    expect((await client.up([{}, {}])).n).toBe(2);
    expect(await numbersOf(client.bidi([{ n: 1 }, { n: 2 }]))).toEqual([1, 2]);
  });

  test("grpc-health-check's implementation works, and cleans up after a watch", async () => {
    const { server, channel } = await start(type);
    const health = new HealthImplementation({ '': 'SERVING' });
    health.addToServer(toGrpcJsServer(server));
    const client = createClient(healthService(), channel);
    expect(await client.check({})).toEqual({ status: 'SERVING' });
    await expect(client.check({ service: 'x' })).rejects.toMatchObject({ code: Code.NOT_FOUND });
    const seen = [];
    for await (const { status } of client.watch({})) {
      if (seen.push(status) === 2) break;
      health.setStatus('', 'NOT_SERVING');
    }
    expect(seen).toEqual(['SERVING', 'NOT_SERVING']);
    await vi.waitFor(() => expect(Reflect.get(health, 'watchers').get('').size).toBe(0), 30_000);
  });
});

test("@grpc/reflection's implementation works", async () => {
  const { server, channel } = await start();
  new ReflectionService(packageDefinition).addToServer(toGrpcJsServer(server));
  const replies = [];
  for await (const reply of createClient(reflectionService(), channel).serverReflectionInfo([{ listServices: '' }])) {
    replies.push(reply.listServicesResponse);
  }
  expect(replies).toEqual([{ service: [{ name: 'demo.Echo' }] }]);
});

test('handlers are found by either name, bound to their object, and may be missing', async () => {
  class Implementation {
    n = 8;
    Unary(_call: unknown, callback: grpc.sendUnaryData<Note>) {
      callback(null, { n: this.n });
    }
  }
  const { client, server } = await serve(new Implementation() as Handlers);
  expect((await client.unary({})).n).toBe(8);
  await expect(client.up([])).rejects.toMatchObject({ code: Code.UNIMPLEMENTED });
  expect(() => toGrpcJsServer(server).addService(definition, {})).toThrow(/already on this server/);
});

test('a handler can ask about its call, and send headers and trailers', async () => {
  const { client } = await serve({
    unary(call, callback) {
      call.sendMetadata(call.metadata);
      call.sendMetadata(metadataOf({ ignored: 'as in grpc-js' }));
      call.getMetricsRecorder().recordQpsMetric(1);
      const text = `${call.getPath()} ${call.getPeer().split(':')[0]} ${Number.isFinite(call.getDeadline())}`;
      callback(null, { text }, metadataOf({ 'x-end': 'b' }));
    },
  });
  const seen: unknown[] = [];
  const record = (metadata: Metadata) => seen.push(...metadata);
  const options = { metadata: { 'x-id': 'a' }, timeoutMs: 50_000, onHeaders: record, onTrailers: record };
  expect((await client.unary({}, options)).text).toBe('/demo.Echo/Unary inproc true');
  expect(seen).toEqual([
    ['x-id', 'a'],
    ['x-end', 'b'],
  ]);
});

test('a reply is captured when it is handed over', async () => {
  const counter = { n: 1 };
  const { client } = await serve({ unary: (_call, callback) => void [callback(null, counter), counter.n++] });
  expect((await client.unary({})).n).toBe(1);
});

test.each([
  [{ code: Code.NOT_FOUND, details: 'gone' }, Code.NOT_FOUND, 'gone'],
  [Object.assign(new Error('late'), { code: Code.ABORTED }), Code.ABORTED, 'late'],
  [Object.assign(new Error('no file'), { code: 'ENOENT' }), Code.UNKNOWN, 'no file'],
  [{ code: 99, details: 'odd' }, Code.UNKNOWN, 'odd'],
])('a callback with %o fails the call as grpc-js would', async (failure, code, statusMessage) => {
  const { client } = await serve({ unary: (_call, callback) => callback(failure as Error) });
  await expect(client.unary({})).rejects.toMatchObject({ code, statusMessage });
});

test('an error event follows the replies that were written before it, with its trailers', async () => {
  const { client } = await serve({
    down(call) {
      for (let n = 0; n < 3; n++) call.write({ n });
      call.emit('error', { code: Code.DATA_LOSS, details: 'torn', metadata: metadataOf({ 'x-at': '3' }) });
    },
  });
  const seen: unknown[] = [];
  const error = await numbersOf(client.down({}), seen).catch((thrown) => thrown);
  expect([seen, error.code, error.trailers.get('x-at')]).toEqual([[0, 1, 2], Code.DATA_LOSS, '3']);
});

test.each<[string, Handlers['down'], Code]>([
  ['destroys its call', (call) => call.destroy(), Code.CANCELLED],
  ['destroys it with an error', (call) => call.destroy(Object.assign(new Error(), { code: 10 })), Code.ABORTED],
  ['writes after the end', (call) => void [call.write({}), call.end(), call.write({})], Code.UNKNOWN],
  ['writes what cannot be serialized', (call) => call.write([] as Note), Code.INTERNAL],
])('a handler that %s ends the call', async (_, down, code) => {
  const { client } = await serve({ down });
  await expect(numbersOf(client.down({}))).rejects.toMatchObject({ code });
});

test.each<[string, NonNullable<Handlers['down']>]>([
  ['a write', (call) => call.write({ n: 2 })],
  ['an error event', (call) => call.emit('error', { code: Code.ABORTED })],
  ['destroy()', (call) => call.destroy()],
])('%s after the end changes nothing, unless a reply has only just been written', async (_, misstep) => {
  const { client } = await serve({
    async down(call) {
      if (call.request.n) call.write({ n: 1 });
      if (call.request.n === 1) await settle();
      misstep(call.end());
    },
  });
  expect(await numbersOf(client.down({}))).toEqual([]);
  expect(await numbersOf(client.down({ n: 1 }))).toEqual([1]);
  await expect(numbersOf(client.down({ n: 2 }))).rejects.toThrow(StatusError);
});

test('a handler that leaves its loop over the requests has its call ended, unless it does so itself', async () => {
  const { client } = await serve({
    async up(call, callback) {
      call.on('close', () => callback(null, { n: 7 }));
      for await (const _ of call) break;
    },
    async bidi(call) {
      for await (const note of call) if (call.write(note)) break;
      if (call.metadata.get('x-end').length > 0) call.end();
    },
  });
  expect((await client.up([{}, {}])).n).toBe(7);
  await expect(numbersOf(client.bidi([{}, {}]))).rejects.toThrow('left its loop');
  expect(await numbersOf(client.bidi([{ n: 1 }, {}], { metadata: { 'x-end': '1' } }))).toEqual([1]);
});

test('a wrapper of the server may wrap each handler', async () => {
  const { server, channel } = await start();
  const called: string[] = [];
  const logged = ([name, handler]) => [name, (input, context) => called.push(name) && handler(input, context)];
  const wrapper = {
    listen: (address) => server.listen(address),
    addService: (service, all) => server.addService(service, Object.fromEntries(Object.entries(all).map(logged))),
  };
  const cancelled = deferred<unknown>();
  toGrpcJsServer(wrapper as never).addService(definition, {
    unary: ({ request }, callback) => callback(request.n ? null : { code: Code.NOT_FOUND, details: 'gone' }, request),
    down(call) {
      for (let n = 0; n < 3; n++) call.write({ n });
      call.emit('error', { code: Code.ABORTED, metadata: metadataOf({ 'x-at': '3' }) });
    },
    up: async (call, callback) => callback(null, { n: (await numbersOf(call)).length }),
    bidi: (call) => call.on('cancelled', cancelled.resolve).pipe(call),
  });
  const client = createClient(Echo, channel);
  expect((await client.unary({ n: 1 })).n).toBe(1);
  await expect(client.unary({})).rejects.toMatchObject({ code: Code.NOT_FOUND, statusMessage: 'gone' });
  const seen: unknown[] = [];
  const error = await numbersOf(client.down({}), seen).catch((thrown) => thrown);
  expect([seen, error.code, error.trailers.get('x-at')]).toEqual([[0, 1, 2], Code.ABORTED, '3']);
  expect((await client.up([{}, {}])).n).toBe(2);
  const open = channel.openCall(Echo.methods.bidi as (typeof Echo.methods)[string]);
  await open.write({ n: 4 });
  expect(await open.read()).toMatchObject({ n: 4 });
  open.cancel();
  await cancelled.promise;
  expect(called).toEqual(['unary', 'unary', 'down', 'up', 'bidi']);
});

test('what a handler throws, at once or later, goes to the error hook and not to the client', async () => {
  const secret = new Error('secret');
  const { client, onError } = await serve({
    unary() {
      throw secret;
    },
    up: () => Promise.reject(secret),
  });
  const hidden = { code: Code.UNKNOWN, statusMessage: expect.not.stringContaining('secret') };
  await expect(client.unary({})).rejects.toMatchObject(hidden);
  await expect(client.up([])).rejects.toMatchObject(hidden);
  expect(onError.mock.calls.map(([error]) => error)).toEqual([secret, secret]);
});

test('what a handler throws after its call has ended becomes a warning', async () => {
  const { client } = await serve({
    async unary(call, callback) {
      callback(null, {});
      await once(call, 'cancelled');
      throw new Error('too late');
    },
  });
  const warned = once(process, 'warning');
  await client.unary({});
  expect((await warned)[0].message).toContain('too late');
});

test('a handler can answer after a loop over its requests, whether it finished the loop or left it', async () => {
  const { client } = await serve({
    async up(call, callback) {
      for await (const note of call) if (note.n === 2) break;
      callback(null, { n: 2 });
    },
    async bidi(call) {
      call.write({ n: (await numbersOf(call)).length });
      call.end();
    },
  });
  expect((await client.up([{ n: 1 }, { n: 2 }, { n: 3 }])).n).toBe(2);
  expect(await numbersOf(client.bidi([{}, {}, {}]))).toEqual([3]);
});

test('cancelled is emitted however a call ends, and a loop over a cancelled call harms nothing', async () => {
  const [answered, reading] = [deferred<unknown>(), deferred<grpc.ServerReadableStream<Note, Note>>()];
  const { client, channel, onError } = await serve({
    unary: (call, callback) => void [answered.resolve(once(call, 'cancelled')), callback(null, {})],
    up: (call) => void reading.resolve(call) ?? numbersOf(call),
  });
  await client.unary({});
  expect(await answered.promise).toEqual(['cancelled']);
  const call = channel.openCall(Echo.methods.up as (typeof Echo.methods)[string]);
  const served = await reading.promise;
  call.cancel();
  await once(served, 'cancelled');
  await settle();
  expect([served.cancelled, served.destroyed, onError.mock.calls]).toEqual([true, true, []]);
});

test('a handler that heeds drain is held back by a client that is not reading', async () => {
  let sent = 0;
  const { client } = await serve({
    async down(call) {
      for (; sent < 300; sent++) if (!call.write({ payload: Buffer.alloc(100_000) })) await once(call, 'drain');
      call.end();
    },
  });
  const replies = client.down({});
  await settle();
  expect(sent).toBeLessThan(300);
  expect(await numbersOf(replies)).toHaveLength(300);
});

test('bindAsync and tryShutdown serve a stock grpc-js client, with TLS only from the options', async () => {
  const { ca, server: identity, client: own } = makeCertificates();
  const { server } = await serve({
    unary: (call, callback) => callback(null, { text: String(call.getAuthContext().sslPeerCertificate?.subject.CN) }),
  });
  const pair = { cert_chain: Buffer.from(identity.cert), private_key: Buffer.from(identity.key) };
  const theirs = grpc.ServerCredentials.createSsl(null, [pair]);
  expect(() => toGrpcJsServer(server).bindAsync('127.0.0.1:0', theirs, () => {})).toThrow(/the option credentials/);

  const view = toGrpcJsServer(server, { credentials: tls({ ...identity, ca }) });
  const port = await promisify(view.bindAsync)('127.0.0.1:0', theirs);
  await expect(promisify(view.bindAsync)(`127.0.0.1:${port}`, theirs)).rejects.toMatchObject({ code: 'EADDRINUSE' });
  const credentials = grpc.credentials.createSsl(Buffer.from(ca), Buffer.from(own.key), Buffer.from(own.cert));
  const options = { 'grpc.ssl_target_name_override': 'localhost', 'grpc.enable_http_proxy': 0 };
  const client = grpcJsClient(options, `127.0.0.1:${port}`, credentials);
  expect((await unary(client, {}))?.text).toBe('client');
  await promisify(view.tryShutdown)();
  await expect(unary(client, {})).rejects.toMatchObject({ code: Code.UNAVAILABLE });
});

test('the error hook learns why a reply could not be serialized', async () => {
  const { client, onError } = await serve({ unary: (_call, callback) => callback(null, [] as Note) });
  await expect(client.unary({})).rejects.toMatchObject({ code: Code.INTERNAL });
  expect(onError.mock.calls.map(([error]) => error.message)).toEqual([expect.stringContaining('got array')]);
});

test("the server's interceptors see the error that a handler reported", async () => {
  const [plain, own] = [new Error('plain'), new StatusError(Code.ABORTED, 'own')];
  const seen: StatusError[] = [];
  const { server, channel } = await start('inproc', {
    interceptors: [(_context, next) => next().catch((error) => void seen.push(error) || Promise.reject(error))],
  });
  const handlers: Handlers = {
    unary: (_call, callback) => callback(plain),
    up: (_call, callback) => callback(own),
    down: (call) => call.emit('error', plain),
  };
  toGrpcJsServer(server).addService(definition, handlers as grpc.UntypedServiceImplementation);
  const client = createClient(Echo, channel);
  await expect(client.unary({})).rejects.toThrow('plain');
  await expect(numbersOf(client.down({}))).rejects.toThrow('plain');
  await expect(client.up([])).rejects.toThrow('own');
  expect(seen.map(({ cause }) => cause)).toEqual([plain, plain, undefined]);
  expect(seen[2]).toBe(own);
});

test('a handler can tell that TLS is in use, though the client has no certificate', async () => {
  const { ca, server: identity } = makeCertificates();
  const { server } = await serve({
    unary: (call, callback) => callback(null, { text: JSON.stringify(call.getAuthContext()) }),
  });
  const { address } = await server.listen('tcp:127.0.0.1:0', { credentials: tls(identity) });
  const channel = createChannel(address, { credentials: tls({ ca, serverName: 'localhost' }) });
  onTestFinished(() => channel.close());
  expect((await createClient(Echo, channel).unary({})).text).toBe('{"transportSecurityType":"ssl"}');
});
