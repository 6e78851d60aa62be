import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer as createHttp2Server } from 'node:http2';
import { Writable } from 'node:stream';
import { createSecureContext } from 'node:tls';
import { fileURLToPath } from 'node:url';
import * as grpc from '@switchyard/drop-in';
import { createChannel, createClient, createServer, loadProto } from '@switchyard/grpc';
import { makeCertificates } from '@switchyard/tooling';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { listeningAddresses, withScheme } from '../src/runtime/addresses.js';
import { bind, connect, deferred, echo, echoPath, metadataOf, serve, unary } from './support.js';

const Echo = (await loadProto(echoPath)).service('demo.Echo');
const peerOf = { unary: (call, done) => done(null, { text: call.getPeer() }) };

test.each(['inproc', 'shm'])('drop-in and native programs call each other over %s:', async (type) => {
  const { address } = await serve(echo, { address: `${type}:${randomUUID()}` });
  await using channel = createChannel(address);
  expect((await createClient(Echo, channel).unary({ n: 1 })).n).toBe(1);

  await using native = createServer();
  native.addService(Echo, { unary: (note) => note });
  const listener = await native.listen(`${type}:${randomUUID()}`);
  expect((await unary(connect(listener.address), { n: 2 })).n).toBe(2);
});

test.each(['web:http://127.0.0.1:0/rpc', 'ws://127.0.0.1:0'])('%s is bound at a real port, and called', async (any) => {
  const { server } = await serve();
  const [port, other] = [await bind(server, any), await bind(server, any)];
  const address = any.replace(':0', `:${port}`);
  expect(other).not.toBe(port);
  expect(await bind(server, address)).toBe(port);
  expect((await unary(connect(address), { n: 1 })).n).toBe(1);
});

test('a stream of requests over web: fails at once', async () => {
  const port = await bind((await serve()).server, 'web:http://127.0.0.1:0');
  const client = connect(`web:http://127.0.0.1:${port}`);
  const call = client.makeBidiStreamRequest('/demo.Echo/Chat', Buffer.from, String);
  expect((await once(call, 'error'))[0]).toMatchObject({ code: 12, details: expect.stringContaining('ws:') });
});

test.each([
  ['orders', 'dns:orders', 'tcp:orders:443'],
  ['worker:50051', 'dns:worker:50051', 'tcp:worker:50051'],
  ['[::]:1', 'dns:[::]:1', 'tcp:[::]:1'],
  ['dns:///orders', 'dns:///orders', 'tcp:orders:443'],
  ['ipv4:127.0.0.1', 'ipv4:127.0.0.1', 'tcp:127.0.0.1:443'],
  ['shm:orders', 'shm:orders', 'shm:orders'],
])('%s is the target %s, and is bound as %s', (text, target, bound) => {
  expect([withScheme(text), listeningAddresses(text)]).toEqual([target, [bound]]);
});

test('a target that makes no sense fails its calls, and a bad service config throws', async () => {
  await expect(unary(connect('nonsense:a/b'))).rejects.toMatchObject({
    code: 14,
    details: expect.stringMatching(/^Name resolution failed for target .*nonsense/),
  });
  expect(() => connect('inproc:a', { 'grpc.service_config': '{' })).toThrow(TypeError);
});

test('a server that is down is reported in the words of grpc-js, with the cause', async () => {
  const { server, address } = await serve();
  await new Promise((resolve) => server.tryShutdown(resolve));
  await expect(unary(connect(address))).rejects.toThrow(
    /^14 UNAVAILABLE: No connection established\. Last error: .*ECONNREFUSED/,
  );
});

test('a number that makes no sense is logged once and ignored, and a fraction is rounded', async () => {
  const error = vi.fn();
  grpc.setLogger({ error });
  onTestFinished(() => grpc.setLogger(console));
  const options = {
    'grpc.max_receive_message_length': Number.NaN,
    'grpc.client_idle_timeout_ms': 'soon',
    'grpc.keepalive_time_ms': 10_000,
    'grpc.keepalive_timeout_ms': 0,
    'grpc.default_compression_algorithm': 7,
    'grpc.max_send_message_length': 1000.5,
    'grpc.max_reconnect_backoff_ms': -1,
    'grpc.retry_buffer_size': Number.POSITIVE_INFINITY,
    'grpc-node.retry_max_attempts_limit': 0,
  };
  expect((await unary(connect((await serve(echo, { options })).address, options), { n: 1 })).n).toBe(1);
  expect(error.mock.calls.flat().sort()).toEqual([
    `The option "grpc.client_idle_timeout_ms" cannot be 'soon', and is ignored`,
    'The option "grpc.default_compression_algorithm" cannot be 7, and is ignored',
    'The option "grpc.keepalive_timeout_ms" cannot be 0, and is ignored',
    'The option "grpc.max_receive_message_length" cannot be NaN, and is ignored',
  ]);
});

test('a reconnect backoff of 0 is the default one', async () => {
  const options = { 'grpc.initial_reconnect_backoff_ms': 0, 'grpc.max_reconnect_backoff_ms': 0 };
  expect((await unary(connect((await serve()).address, options), { n: 1 })).n).toBe(1);
});

test('clients with equal settings share a connection, and each has a state of its own', async () => {
  const { address } = await serve(peerOf);
  const first = connect(address);
  const { text } = await unary(first);
  const second = connect(address);
  expect(second.getChannel().getConnectivityState(false)).toBe(grpc.connectivityState.IDLE);
  first.close();
  expect(() => first.unary({}, () => {})).toThrow('Channel has been shut down');
  expect((await unary(second)).text).toBe(text);
  second.close();
  expect((await unary(connect(address))).text).toBe(text);
  expect((await unary(connect(address, { 'grpc.use_local_subchannel_pool': 1 }))).text).not.toBe(text);
});

test('large metadata passes, and a message limit is reported in the words of grpc-js', async () => {
  const { address } = await serve(
    { unary: ({ metadata }, done) => done({ code: 5, metadata }) },
    { options: { 'grpc.max_receive_message_length': '10' } },
  );
  const error = await unary(connect(address), {}, metadataOf({ token: 'x'.repeat(40_000) })).catch((thrown) => thrown);
  expect(error.metadata.get('token')[0]).toHaveLength(40_000);
  await expect(unary(connect(address), { text: 'x'.repeat(20) })).rejects.toThrow(
    /^8 RESOURCE_EXHAUSTED: Received message larger than max \(22 vs 10\)/,
  );
});

test.each([
  [0, 'Received RST_STREAM with code 0 (Call ended without gRPC status)'],
  [1, 'Received RST_STREAM with code 1'],
  [2, 'Received RST_STREAM with code 2 (Internal server error)'],
])('a reset with code %i has the text that retry rules match', async (code, details) => {
  const server = createHttp2Server().on('stream', (stream) => stream.on('error', () => {}).close(code));
  server.on('session', (session) => onTestFinished(() => session.destroy()));
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  await expect(unary(connect(`127.0.0.1:${server.address().port}`))).rejects.toMatchObject({ code: 13, details });
});

describe('a stream that fails after many replies', () => {
  const down = (call) => {
    for (let n = 0; n < 100; n++) call.write({ n });
    call.emit('error', { code: 10 });
  };

  test('gives a slow pipe every reply before the error', async () => {
    const call = connect((await serve({ down })).address).down({});
    let count = 0;
    call
      .on('data', () => count++)
      .pipe(new Writable({ objectMode: true, highWaterMark: 1, write: (_note, _, done) => setImmediate(done) }));
    const [error] = await once(call, 'error');
    expect([error.code, count]).toEqual([10, 100]);
  });

  test('tells even a program that does not read', async () => {
    const [error] = await once(connect((await serve({ down })).address).down({}), 'error');
    expect(error.code).toBe(10);
  });
});

test('a program that awaits one event is in time for the next', async () => {
  const down = (call) => [call.write({ n: 1 }), call.write({ n: 2 }), call.end()];
  const call = connect((await serve({ down })).address).down({});
  await once(call, 'metadata');
  expect([(await once(call, 'data'))[0].n, (await once(call, 'data'))[0].n]).toEqual([1, 2]);
});

test('an interceptor retries by calling nextCall again', async () => {
  let attempts = 0;
  const { address } = await serve({
    unary: (call, done) => (++attempts < 2 ? done({ code: 14 }) : done(null, call.request)),
  });
  const retrying = (options, nextCall) => {
    let passReply: (reply: unknown) => void;
    const again = (metadata, passStatus) => {
      const call = nextCall(options);
      call.start(metadata, { onReceiveMessage: passReply, onReceiveStatus: passStatus });
      call.sendMessage({ n: 2 });
      call.halfClose();
    };
    const start = (metadata, _listener, next) => {
      const listener = new grpc.ListenerBuilder()
        .withOnReceiveMessage((_reply, pass) => {
          passReply = pass;
        })
        .withOnReceiveStatus((_status, pass) => again(metadata, pass));
      setImmediate(next, metadata, listener.build());
    };
    return new grpc.InterceptingCall(nextCall(options), new grpc.RequesterBuilder().withStart(start).build());
  };
  expect((await unary(connect(address), { n: 1 }, { interceptors: [retrying] })).n).toBe(2);
});

test("a call shares its parent's deadline and cancellation", async () => {
  const reached = deferred();
  const inner = connect((await serve({ unary: (call) => reached.resolve(call) })).address);
  const outer = connect((await serve({ unary: (parent) => inner.unary({}, { parent }, () => {}) })).address);
  const call = outer.unary({}, { deadline: Date.now() + 100_000 }, () => {});
  const child = await reached;
  expect(child.getDeadline()).toBeLessThan(Date.now() + 101_000);
  call.cancel();
  await once(child, 'cancelled');
});

describe('TLS', () => {
  const { ca, server: identity, client: own } = makeCertificates();
  const pair = { cert_chain: Buffer.from(identity.cert), private_key: Buffer.from(identity.key) };
  const whoAsks = {
    unary: (call, done) =>
      done(null, { text: `${call.getAuthContext().sslPeerCertificate?.subject.CN} ${call.metadata.get('token')}` }),
  };
  const secure = (isMutual = false) =>
    serve(whoAsks, { credentials: grpc.ServerCredentials.createSsl(Buffer.from(ca), [pair], isMutual) });
  const { createSsl, createFromSecureContext, createFromMetadataGenerator, combineChannelCredentials } =
    grpc.credentials;

  test('a server that asks for certificates takes only those of its roots', async () => {
    const { address } = await secure(true);
    const token = createFromMetadataGenerator((_call, done) => done(null, metadataOf({ token: 'secret' })));
    const known = combineChannelCredentials(createFromSecureContext(createSecureContext({ ca, ...own })), token);
    expect((await unary(connect(address, {}, known))).text).toBe('client secret');
    const stranger = makeCertificates().client;
    for (const credentials of [
      createSsl(Buffer.from(ca)),
      createFromSecureContext(createSecureContext({ ca, ...stranger })),
    ]) {
      await expect(unary(connect(address, {}, credentials))).rejects.toMatchObject({ code: 14 });
    }
  });

  test.each([
    ['its roots', 'accepts', ca, undefined, {}],
    ['the default roots', 'refuses', undefined, undefined, {}],
    ['rejectUnauthorized: false', 'accepts', undefined, { rejectUnauthorized: false }, {}],
    ['a checkServerIdentity that objects', 'refuses', ca, { checkServerIdentity: () => new Error('no') }, {}],
    ['another name', 'refuses', ca, undefined, { 'grpc.ssl_target_name_override': 'other.example' }],
    ['another authority', 'accepts', ca, undefined, { 'grpc.default_authority': 'other.example' }],
  ])('a client with %s %s the server', async (_, verdict, roots, verify, options) => {
    const client = connect(
      (await secure()).address,
      options,
      createSsl(roots && Buffer.from(roots), null, null, verify),
    );
    expect(
      await unary(client).then(
        () => 'accepts',
        ({ code }) => code === 14 && 'refuses',
      ),
    ).toBe(verdict);
  });

  test('credentials that fail do so in the words of grpc-js', async () => {
    const credentials = createFromMetadataGenerator((_call, done) => done(new Error('expired')));
    await expect(unary(connect((await serve()).address), {}, { credentials })).rejects.toThrow(
      '2 UNKNOWN: Getting metadata from plugin failed with error: expired',
    );
  });

  test('it is refused, and not dropped, on an address that has none', async () => {
    const { address } = await serve(echo, { address: `inproc:${randomUUID()}` });
    await expect(unary(connect(address, {}, createSsl()))).rejects.toMatchObject({ code: 14 });
  });
});

test.each([
  ['experimental.registerResolver', () => grpc.experimental.registerResolver],
  ['ServerMetricRecorder', () => new grpc.ServerMetricRecorder()],
  ['xDS', () => connect('xds:///orders')],
  [
    'weighted_round_robin',
    () => connect('inproc:a', { 'grpc.service_config': '{"loadBalancingConfig":[{"weighted_round_robin":{}}]}' }),
  ],
  ['server_call_metric_recording', () => new grpc.Server({ 'grpc.server_call_metric_recording': 1 })],
])('%s says that it is left out', (name, use) => {
  expect(use).toThrow(RegExp(`${name}.* is not supported by @switchyard/drop-in`));
});

test.each(['tcp', 'shm', 'inproc'])("a status code of the program's own crosses %s:", async (type) => {
  const where = type === 'tcp' ? {} : { address: `${type}:${randomUUID()}` };
  const { address } = await serve({ unary: (_call, done) => done({ code: 404, details: 'gone' }) }, where);
  await expect(unary(connect(address))).rejects.toMatchObject({ code: 404, details: 'gone' });
  await using channel = createChannel(address);
  await expect(createClient(Echo, channel).unary({})).rejects.toMatchObject({ code: 2 });
});

test.each([
  ['20m', 4],
  ['soon', 13],
])('a grpc-timeout of %s in the metadata is heeded', async (timeout, code) => {
  const client = connect((await serve({ unary() {} })).address);
  await expect(unary(client, {}, metadataOf({ 'grpc-timeout': timeout }))).rejects.toMatchObject({ code });
});

test('SWITCHYARD_PLUGINS adds address types', async () => {
  vi.stubEnv('SWITCHYARD_PLUGINS', fileURLToPath(new URL('plugin.mjs', import.meta.url)));
  onTestFinished(() => void vi.unstubAllEnvs());
  // With options that no other test has, the registry is a new one.
  const options = { 'grpc.max_concurrent_streams': 77 };
  const { address } = await serve(echo, { address: `nearby:${randomUUID()}`, options });
  expect((await unary(connect(address, options), { n: 1 })).n).toBe(1);
});

test('an error shows where its call was made', async () => {
  const client = connect((await serve({})).address);
  const placeOrder = (done) => client.unary({}, done);
  expect((await new Promise(placeOrder)).stack).toMatch(/for call at\n.*placeOrder/s);
});

test('a crowd of calls is answered in order, failures included, and the calls that follow from it too', async () => {
  const { address } = await serve({
    unary: ({ request }, done) => (request.n % 7 === 0 ? done({ code: grpc.status.ABORTED }) : done(null, request)),
  });
  const client = connect(address);
  await unary(client, { n: 1 });
  const numbers = Array.from({ length: 200 }, (_, n) => n + 1);
  const heard = [];
  const call = (n) =>
    unary(client, { n }).then(
      (reply) => reply.n,
      (error) => error.code,
    );
  await Promise.all(
    numbers.map(async (n) => {
      await new Promise((resolve) => client.unary({ n }, resolve).once('metadata', () => heard.push(n)));
      expect(await call(n)).toBe(n % 7 === 0 ? grpc.status.ABORTED : n);
    }),
  );
  expect(heard).toEqual(numbers.filter((n) => n % 7 !== 0));
});

test('large messages have memory of their own, which later calls leave alone', async () => {
  const requests = [];
  const { address } = await serve({ unary: ({ request }, done) => done(null, requests[requests.push(request) - 1]) });
  const client = connect(address);
  const payloads = [1, 2, 3].map((fill) => Buffer.alloc(300_000, fill));
  const replies = [];
  for (const payload of payloads) replies.push(await unary(client, { payload }));
  for (const notes of [requests, replies])
    expect(notes.map(({ payload }, i) => payload.equals(payloads[i]))).toEqual([true, true, true]);
});
