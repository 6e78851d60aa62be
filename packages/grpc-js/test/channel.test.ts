import { once } from 'node:events';
import * as grpc from '@grpc/grpc-js';
import { Code, createChannel, type Implementation, StatusError } from '@switchyard/grpc';
import { toGrpcJsChannel, toGrpcJsServer } from '@switchyard/grpc-js';
import * as nice from 'nice-grpc';
import { describe, expect, test, vi } from 'vitest';
import {
  deferred,
  definition,
  Echo,
  grpcJsClient,
  metadataOf,
  type Note,
  numbersOf,
  settle,
  start,
  TYPES,
  unary,
} from './support.js';

const echo: Implementation<typeof Echo.methods> = {
  unary: (note) => note,
  down: ({ n }) => Array.from({ length: n as number }, (_, i) => ({ n: i })),
  up: async (notes) => ({ n: (await numbersOf(notes)).length }),
  bidi: (notes) => notes,
};

const WRAPPED = 'a wrapper that has only the public members of a channel';

function publicPartOf(channel) {
  const memberOf = (key) => (typeof channel[key] === 'function' ? channel[key].bind(channel) : channel[key]);
  return new Proxy({}, { get: (_, key) => (typeof key === 'string' ? memberOf(key) : undefined) }) as never;
}

async function connect(handlers = echo, type?: string, options?: grpc.ClientOptions) {
  const { server, channel } = await start(type === WRAPPED ? 'inproc' : type);
  server.addService(Echo, { ...echo, ...handlers });
  const channelOverride = toGrpcJsChannel(type === WRAPPED ? publicPartOf(channel) : channel);
  return { client: grpcJsClient({ channelOverride, ...options }), channelOverride };
}

/** A handler that never answers, and says when it has started and why it was stopped. */
function hanging() {
  const [started, stopped] = [deferred<Date | undefined>(), deferred<StatusError>()];
  const handlers: typeof echo = {
    unary: (_note, { signal, deadline }) => {
      started.resolve(deadline);
      return once(signal, 'abort').then(() => stopped.resolve(signal.reason) ?? {});
    },
  };
  return { handlers, started: started.promise, stopped: stopped.promise };
}

describe('over web', () => {
  test('calls with one request work', async () => {
    const { client } = await connect(echo, 'web');
    expect((await unary(client, { n: 1 }))?.n).toBe(1);
    expect(await numbersOf(client.down({ n: 3 }))).toEqual([0, 1, 2]);
  });

  test.each([0, 1, 2])('a stream that is left open after %i requests fails, and does not hang', async (count) => {
    const { client } = await connect(echo, 'web');
    await unary(client, {});
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const call = client.bidi();
    const failed = once(call, 'error');
    for (let n = 0; n < count; n++) call.write({ n });
    await settle();
    vi.advanceTimersByTime([30_000, 2000, 0][count] as number);
    expect((await failed)[0]).toMatchObject({ code: Code.UNIMPLEMENTED, details: expect.stringContaining('ws:') });
  });
});

describe.each([...TYPES, WRAPPED])('over %s', (type) => {
  test('a grpc-js client makes calls of all four shapes', async () => {
    const { client } = await connect(echo, type);
    const payload = Buffer.alloc(300_000, 7);
    const first = await unary(client, { payload });
    await unary(client, { payload: Buffer.alloc(300_000, 9) });
    expect(first?.payload?.equals(payload)).toBe(true);
    expect(await numbersOf(client.down({ n: 100 }))).toEqual([...Array(100).keys()]);

    const counted = deferred<unknown>();
    const up = client.up((error, reply) => counted.resolve(error ?? reply?.n));
    for (let n = 0; n < 40; n++) up.write({ payload });
    up.end();
    expect(await counted.promise).toBe(40);

    const bidi = client.bidi();
    bidi.write({ n: 0 });
    const seen = [];
    for await (const { n } of bidi) seen.push(n) < 3 ? bidi.write({ n: n + 1 }) : bidi.end();
    expect(seen).toEqual([0, 1, 2]);
  });

  test('a nice-grpc client makes calls of all four shapes', async () => {
    const { channelOverride } = await connect(echo, type);
    await nice.waitForChannelReady(channelOverride, new Date(Date.now() + 30_000));
    const client = nice.createClient(definition, channelOverride) as unknown as {
      Unary(note: Note): Promise<Note>;
      Down(note: Note): AsyncIterable<Note>;
      Up(notes: AsyncIterable<Note>): Promise<Note>;
      Bidi(notes: AsyncIterable<Note>): AsyncIterable<Note>;
    };
    expect((await client.Unary({ n: 5 })).n).toBe(5);
    expect((await client.Up(client.Down({ n: 3 }))).n).toBe(3);
    expect(await numbersOf(client.Bidi(client.Down({ n: 3 })))).toEqual([0, 1, 2]);
  });

  test('a slow reader gets every reply that came before an error', async () => {
    async function* down() {
      for (let n = 0; n < 40; n++) yield { n };
      throw new StatusError(Code.ABORTED, 'enough');
    }
    const { client } = await connect({ down }, type);
    const seen: number[] = [];
    const reading = async () => {
      for await (const { n } of client.down({})) await new Promise((resolve) => setTimeout(resolve, 1, seen.push(n)));
    };
    await expect(reading()).rejects.toMatchObject({ code: Code.ABORTED, details: 'enough' });
    expect(seen).toEqual([...Array(40).keys()]);
  });
});

test("metadata crosses both ways as grpc-js's own, without the protocol's headers", async () => {
  const { client } = await connect({
    unary(_note, { metadata, headers }) {
      headers.set('x-seen', `${metadata.get('x-id')}/${metadata.has('content-type')}`);
      throw new StatusError(Code.NOT_FOUND, 'gone', { trailers: { 'x-bin': metadata.get('x-bin') } });
    },
  });
  const sent = metadataOf({ 'x-id': ' a ', 'x-bin': Buffer.of(1, 2), 'content-type': 'application/grpc' });
  const call = client.unary({}, sent, () => {});
  const [[headers], [status]] = await Promise.all([once(call, 'metadata'), once(call, 'status')]);
  expect(headers.get('x-seen')).toEqual(['a/false']);
  expect(status).toMatchObject({ code: Code.NOT_FOUND, details: 'gone', metadata: expect.any(grpc.Metadata) });
  expect(status.metadata.get('x-bin')).toEqual([Buffer.of(1, 2)]);
});

test('a patched openCall sees each call, and metadata, deadlines and cancellation pass through it', async () => {
  const { server, channel } = await start();
  const { handlers, started, stopped } = hanging();
  server.addService(Echo, {
    ...handlers,
    *down(_note, { metadata, headers, trailers }) {
      for (const each of [headers, trailers]) each.set('x-id', String(metadata.get('x-id')));
      yield {};
    },
  });
  const openCall = vi.spyOn(channel, 'openCall');
  const client = grpcJsClient({ channelOverride: toGrpcJsChannel(channel) });
  const down = client.down({}, metadataOf({ 'x-id': 'a' })).resume();
  const [[headers], [status]] = await Promise.all([once(down, 'metadata'), once(down, 'status')]);
  expect([headers.get('x-id'), status.metadata.get('x-id'), status.details]).toEqual([['a'], ['a'], 'OK']);
  const call = client.unary({}, { deadline: Date.now() + 60_000 }, () => {});
  expect(await started).toBeInstanceOf(Date);
  call.cancel();
  expect((await stopped).code).toBe(Code.CANCELLED);
  await expect(unary(client, {}, { host: 'other' })).rejects.toMatchObject({ code: Code.UNIMPLEMENTED });
  expect(openCall).toHaveBeenCalledTimes(2);
});

test('a unary call that gets several replies fails, and does not hang', async () => {
  const { server, channel } = await start();
  const streaming = { ...Echo.methods.down, path: '/demo.Echo/Unary' } as (typeof Echo.methods)[string];
  server.addService({ name: 'demo.Echo', methods: { streaming } }, { streaming: () => [{}, {}, {}] });
  const client = grpcJsClient({ channelOverride: toGrpcJsChannel(channel) });
  await expect(unary(client, {})).rejects.toMatchObject({
    code: Code.UNIMPLEMENTED,
    details: expect.stringMatching(/Too many responses/),
  });
});

test('cancelling reports the status once, later, and reaches the handler', async () => {
  const { handlers, started, stopped } = hanging();
  const { client } = await connect(handlers);
  const statuses: number[] = [];
  const call = client.unary({}, () => {}).on('status', ({ code }) => statuses.push(code));
  await started;
  call.cancel();
  call.cancel();
  expect(statuses).toEqual([]);
  expect((await stopped).code).toBe(Code.CANCELLED);
  await settle();
  expect(statuses).toEqual([Code.CANCELLED]);
});

test('a reader that has stopped holds the server back, and still learns of the deadline', async () => {
  let sent = 0;
  function* down() {
    for (; ; sent++) yield { payload: Buffer.alloc(100_000) };
  }
  const { client } = await connect({ down });
  const [error] = await once(client.down({}, { deadline: Date.now() + 200 }), 'error');
  expect(error.code).toBe(Code.DEADLINE_EXCEEDED);
  expect(sent).toBeLessThan(200);
});

test('write callbacks wait while the server is not reading', async () => {
  const reading = deferred();
  const { client } = await connect({
    up: async (notes) => ({ n: (await reading.promise.then(() => numbersOf(notes))).length }),
  });
  const counted = deferred<unknown>();
  const call = client.up((error, reply) => counted.resolve(error ?? reply?.n));
  let written = 0;
  for (let i = 0; i < 200; i++) call.write({ payload: Buffer.alloc(100_000) }, () => written++);
  call.end();
  await settle();
  expect(written).toBeLessThan(200);
  reading.resolve();
  expect([await counted.promise, written]).toEqual([200, 200]);
});

test('an interceptor that is slow to start the call and to pass headers loses nothing', async () => {
  const slow: grpc.Interceptor = (options, nextCall) =>
    new grpc.InterceptingCall(nextCall(options), {
      start: (metadata, _listener, next) =>
        setImmediate(next, metadata, {
          onReceiveMetadata: (headers: grpc.Metadata, pass: (headers: grpc.Metadata) => void) =>
            void settle().then(() => pass(headers)),
        }),
    });
  const { client } = await connect(echo, 'inproc', { interceptors: [slow] });
  expect((await unary(client, { n: 4 }))?.n).toBe(4);
  expect(await numbersOf(client.down({ n: 2 }))).toEqual([0, 1]);
  const cancelled = client.down({ n: 2 });
  cancelled.cancel();
  await expect(numbersOf(cancelled)).rejects.toMatchObject({ code: Code.CANCELLED });
});

test('a call that an interceptor never starts is not kept', async () => {
  let made: WeakRef<object> | undefined;
  const neverStart: grpc.Interceptor = (options, nextCall) => {
    const call = nextCall(options);
    made = new WeakRef(Reflect.get(call, 'call'));
    return new grpc.InterceptingCall(call, { start() {}, sendMessage() {}, halfClose() {} });
  };
  const { client } = await connect(echo, 'inproc', { interceptors: [neverStart] });
  client.unary({}, () => {});
  expect(made?.deref()).toBeDefined();
  await settle();
  gc?.();
  expect(made?.deref()).toBeUndefined();
});

test("a call shares its parent's deadline and cancellation", async () => {
  const { handlers, started, stopped } = hanging();
  const { client: inner } = await connect(handlers);
  const { server, channel } = await start();
  toGrpcJsServer(server).addService(definition, {
    unary: (parent: grpc.ServerUnaryCall<Note, Note>) => inner.unary({}, { parent }, () => {}),
  });
  const deadline = Date.now() + 50_000;
  const call = grpcJsClient({ channelOverride: toGrpcJsChannel(channel) }).unary({}, { deadline }, () => {});
  expect(Math.abs(Number(await started) - deadline)).toBeLessThan(5000);
  call.cancel();
  expect((await stopped).code).toBe(Code.CANCELLED);
});

test("a call's credentials are sent only over a private connection, unless that is waived", async () => {
  const credentials = grpc.credentials.createFromMetadataGenerator(({ service_url }, done) =>
    done(null, metadataOf({ authorization: service_url })),
  );
  const { server, channel } = await start('tcp');
  server.addService(Echo, { unary: (_note, { metadata }) => ({ text: metadata.get('authorization') }) });
  const strict = grpcJsClient({ channelOverride: toGrpcJsChannel(channel) });
  const lax = grpcJsClient({ channelOverride: toGrpcJsChannel(channel, { minSecurityLevel: 'none' }) });
  await expect(unary(strict, {}, { credentials })).rejects.toMatchObject({ code: Code.UNAUTHENTICATED });
  expect((await unary(lax, {}, { credentials }))?.text).toBe('https://127.0.0.1/demo.Echo');
});

test('a host is the authority of its call alone, and a bad one is refused', async () => {
  const { client } = await connect({ unary: (_note, { authority }) => ({ text: authority }) });
  expect((await unary(client, {}, { host: 'other:1' }))?.text).toBe('other:1');
  expect((await unary(client, {}))?.text).not.toBe('other:1');
  await expect(unary(client, {}, { host: 'a\r\nb' })).rejects.toThrow(/is not a host/);
});

test('a call names the server that it went to', async () => {
  const { client, channelOverride } = await connect(echo, 'tcp');
  const done = deferred<unknown>();
  const call = client.unary({}, done.resolve);
  await done.promise;
  expect(`tcp:${call.getPeer()}`).toBe(channelOverride.getTarget());
});

test('closing lets calls that are under way finish, and refuses new ones', async () => {
  const { client } = await connect();
  const call = client.bidi();
  call.write({ n: 1 });
  await once(call, 'metadata');
  client.close();
  expect(() => client.bidi()).toThrow('Channel has been shut down');
  call.end({ n: 2 });
  expect(await numbersOf(call)).toEqual([1, 2]);
});

test('with no server, waiting for readiness times out, and closing fails the calls that wait', async () => {
  const client = grpcJsClient({ channelOverride: toGrpcJsChannel(createChannel('inproc:nobody')) });
  const waiting = unary(client, {}, new grpc.Metadata({ waitForReady: true }));
  await expect(unary(client, {})).rejects.toMatchObject({
    code: Code.UNAVAILABLE,
    details: expect.stringMatching(/inproc:nobody/),
  });
  expect(await new Promise((resolve) => client.waitForReady(Date.now() + 20, resolve))).toBeInstanceOf(Error);
  expect(client.getChannel().getConnectivityState(false)).toBe(grpc.connectivityState.TRANSIENT_FAILURE);
  client.close();
  await expect(waiting).rejects.toThrow('Channel closed before call started');
});
