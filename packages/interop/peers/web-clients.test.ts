// Other makers' clients on one web: port, and our client against Connect's server.
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { createServer as createHttpServer } from 'node:http';
import { join } from 'node:path';
import { create, createFileRegistry, fromBinary, toBinary } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema, FileDescriptorSetSchema, StringValueSchema } from '@bufbuild/protobuf/wkt';
import * as connect from '@connectrpc/connect';
import * as connectNode from '@connectrpc/connect-node';
import * as connectWeb from '@connectrpc/connect-web';
import * as grpc from '@grpc/grpc-js';
import {
  Code,
  createChannel,
  createClient,
  createServer,
  createWebHandler,
  parseProto,
  StatusError,
} from '@switchyard/grpc';
import express from 'express';
import fastify from 'fastify';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { launch, makeFolder } from '../test/support.js';
import { DETAIL, PROBE_PROTO, probeHandlers, waiting } from './browser/probe.js';
import { pathOf } from './tools.js';

const Probe = (await parseProto(PROBE_PROTO)).service('probe.Probe');
const files = create(FileDescriptorSetSchema, {
  file: Probe.descriptors().map((bytes) => fromBinary(FileDescriptorProtoSchema, bytes)),
});
const described = createFileRegistry(files).getService('probe.Probe');

const server = createServer();
server.addService(Probe, probeHandlers);
const baseUrl = (await server.listen('web:http://127.0.0.1:0')).address.slice('web:'.length);
afterAll(() => server.close());

const failureOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );
const nobodyWaits = () => vi.waitFor(() => expect(waiting.size).toBe(0), { timeout: 20_000 });
async function textsOf(replies) {
  const texts = [];
  for await (const { text } of replies) texts.push(text);
  return texts;
}

const gzip = { sendCompression: connectNode.compressionGzip, compressMinBytes: 0 };
describe.each([
  ['connect-web, Connect, JSON', connectWeb.createConnectTransport, {}],
  ['connect-web, Connect, binary', connectWeb.createConnectTransport, { useBinaryFormat: true }],
  ['connect-web, Connect, GET', connectWeb.createConnectTransport, { useHttpGet: true }],
  ['connect-web, gRPC-Web, JSON', connectWeb.createGrpcWebTransport, { useBinaryFormat: false }],
  ['connect-web, gRPC-Web, binary', connectWeb.createGrpcWebTransport, {}],
  ['connect-node, Connect, HTTP/2, gzip', connectNode.createConnectTransport, { httpVersion: '2', ...gzip }],
  ['connect-node, gRPC-Web, HTTP/2, gzip', connectNode.createGrpcWebTransport, { httpVersion: '2', ...gzip }],
])('%s', (_, createTransport, options) => {
  const client = connect.createClient(described, createTransport({ baseUrl, ...options }));

  test('replies, headers and trailers', async () => {
    const seen = [];
    const hooks = {
      onHeader: (got) => seen.push(got.get('x-early')),
      onTrailer: (got) => seen.push(got.get('x-late')),
    };
    expect((await client.one({ text: 'é' }, hooks)).text).toBe('é');
    expect(await textsOf(client.many({ text: 'é' }, hooks))).toEqual(['é', 'é']);
    expect(seen).toEqual(['1', '2', '1', '2']);
  });

  test('errors, with details and trailers', async () => {
    for (const call of [() => client.one({ text: 'fail' }), () => textsOf(client.many({ text: 'fail' }))]) {
      const error = await failureOf(call());
      expect([error.code, error.rawMessage, error.metadata.get('x-late')]).toEqual([Code.NOT_FOUND, 'no café', '2']);
      expect(error.findDetails(StringValueSchema).map(({ value }) => value)).toEqual(['why']);
    }
  });

  test('the deadline reaches the handler, and so does a cancellation', async () => {
    expect(Number((await client.one({ text: 'deadline' }, { timeoutMs: 50_000 })).text)).toBeGreaterThan(1000);
    expect((await failureOf(client.one({ text: 'wait' }, { timeoutMs: 100 }))).code).toBe(Code.DEADLINE_EXCEEDED);
    await nobodyWaits();
    const aborter = new AbortController();
    const failure = failureOf(textsOf(client.many({ text: 'wait' }, { signal: aborter.signal })));
    await vi.waitFor(() => expect(waiting.size).toBe(1), { timeout: 20_000 });
    aborter.abort();
    expect((await failure).code).toBe(Code.CANCELLED);
    await nobodyWaits();
  });
});

test.each(['grpc', 'grpcweb', 'connect'])('buf curl --protocol %s', async (protocol) => {
  const schema = join(await makeFolder(), 'probe.binpb');
  await writeFile(schema, toBinary(FileDescriptorSetSchema, files));
  const flags = ['curl', '--schema', schema, '--protocol', protocol, '--http2-prior-knowledge', '--verbose'];
  const curl = (name, text, ...more) =>
    launch(pathOf('../node_modules/.bin/buf'), [
      ...flags,
      ...more,
      '-d',
      JSON.stringify({ text }),
      `${baseUrl}/probe.Probe/${name}`,
    ]).finished;
  const [one, many, failed, late] = await Promise.all([
    curl('One', 'hi'),
    curl('Many', 'hi'),
    curl('One', 'fail'),
    curl('One', 'wait', '--timeout', '1s'),
  ]);
  expect([one, many].map(({ stdout }) => stdout.match(/"hi"/g)?.length)).toEqual([1, 2]);
  expect(failed.stderr).toMatch(/"not_found"[\s\S]*no café[\s\S]*google\.protobuf\.StringValue/);
  expect(late.stderr).toMatch(/deadline/);
  await nobodyWaits();
});

test('grpc-js', async () => {
  const client = new grpc.Client(new URL(baseUrl).host, grpc.credentials.createInsecure(), {
    'grpc.enable_http_proxy': 0,
  });
  onTestFinished(() => client.close());
  const { path, requestCodec } = Probe.methods.one;
  let latest: grpc.ClientUnaryCall;
  const call = (text, options = {}) =>
    new Promise((resolve) => {
      latest = client.makeUnaryRequest(
        path,
        requestCodec.encode,
        requestCodec.decode,
        { text },
        options,
        (error, reply) => resolve(error ?? reply),
      );
    });
  expect(await call('hi')).toEqual({ text: 'hi' });
  const { code, metadata } = await call('fail');
  expect([code, metadata.get('x-late'), metadata.get('grpc-status-details-bin').length]).toEqual([
    Code.NOT_FOUND,
    ['2'],
    1,
  ]);
  expect((await call('wait', { deadline: Date.now() + 100 })).code).toBe(Code.DEADLINE_EXCEEDED);
  await nobodyWaits();
  const cancelled = call('wait');
  await vi.waitFor(() => expect(waiting.size).toBe(1), { timeout: 20_000 });
  latest.cancel();
  expect((await cancelled).code).toBe(Code.CANCELLED);
  await nobodyWaits();
});

async function urlOf(site) {
  await once(site.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void site.close().closeAllConnections());
  return `http://127.0.0.1:${site.address().port}`;
}

test("our client calls Connect's server", async () => {
  const one = async ({ text }, context) => {
    context.responseTrailer.set('x-late', '2');
    if (text === 'fail')
      throw new connect.ConnectError('no café', Code.NOT_FOUND, {}, [
        { desc: StringValueSchema, value: { value: 'why' } },
      ]);
    if (text === 'wait')
      await once(waiting.add(context) && context.signal, 'abort').then(() => waiting.delete(context));
    return { text: text === 'deadline' ? String(context.timeoutMs()) : text };
  };
  async function* many(request, context) {
    yield request;
    yield await one(request, context);
  }
  const routes = (router) => router.service(described, { one, many });
  await using channel = createChannel(
    `web:${await urlOf(createHttpServer(connectNode.connectNodeAdapter({ routes })))}`,
  );
  const client = createClient(Probe, channel);
  expect(await client.one({ text: 'é' })).toEqual({ text: 'é' });
  expect(await textsOf(client.many({ text: 'é' }))).toEqual(['é', 'é']);
  for (const call of [() => client.one({ text: 'fail' }), () => textsOf(client.many({ text: 'fail' }))]) {
    const error = await failureOf(call());
    expect(error).toBeInstanceOf(StatusError);
    expect([error.code, error.statusMessage, error.trailers.get('x-late'), error.details]).toEqual([
      Code.NOT_FOUND,
      'no café',
      '2',
      [DETAIL],
    ]);
  }
  expect(Number((await client.one({ text: 'deadline' }, { timeoutMs: 50_000 })).text)).toBeGreaterThan(1000);
  const aborter = new AbortController();
  const failure = failureOf(client.one({ text: 'wait' }, { signal: aborter.signal }));
  await vi.waitFor(() => expect(waiting.size).toBe(1), { timeout: 20_000 });
  aborter.abort();
  expect((await failure).code).toBe(Code.CANCELLED);
  await nobodyWaits();
});

test.each([
  [
    'Express',
    (handler) =>
      createHttpServer(
        express()
          .use(handler)
          .use(express.json())
          .post('/login', ({ body }, response) => response.json(body)),
      ),
  ],
  [
    'Fastify',
    async (handler) => {
      const app = fastify().post('/login', async ({ body }) => body);
      app.addHook('onRequest', (request, reply, done) => handler(request.raw, reply.raw, done));
      return (await app.ready()).server;
    },
  ],
])('the handler shares a port with %s', async (_, host) => {
  const url = await urlOf(await host(createWebHandler(server, { prefix: '/rpc' })));
  for (const path of ['/login', '/rpc/probe.Probe/One']) {
    const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"text":"hi"}' };
    expect(await (await fetch(url + path, init)).json()).toEqual({ text: 'hi' });
  }
  await using channel = createChannel(`web:${url}/rpc`);
  expect(await textsOf(createClient(Probe, channel).many({ text: 'é' }))).toEqual(['é', 'é']);
});
