import { once } from 'node:events';
import { connect as connectHttp2 } from 'node:http2';
import { createServer as createNetServer } from 'node:net';
import { promisify } from 'node:util';
import * as grpc from '@switchyard/drop-in';
import { expect, onTestFinished, test, vi } from 'vitest';
import { bind, connect, deferred, definition, echo, serve, unary } from './support.js';

const bidi = (call) => call.pipe(call);

async function openStream(address) {
  const call = connect(address).bidi();
  call.write({});
  await once(call, 'data');
  return call;
}

test('services come and go while the server runs', async () => {
  const { server, address } = await serve({});
  const client = connect(address);
  await expect(unary(client)).rejects.toThrow('12 UNIMPLEMENTED: The server does not implement the method Unary');
  expect(() => server.addService(definition, echo)).toThrow(/already provided/);
  server.removeService(definition);
  await expect(unary(client)).rejects.toThrow('the method /demo.Echo/Unary');
  server.addService(definition, echo);
  expect((await unary(client, { n: 1 })).n).toBe(1);
});

test('an address that is taken says EADDRINUSE, and one that is unbound lets its calls finish', async () => {
  const { server, address } = await serve({ ...echo, bidi });
  await expect(serve(echo, { address })).rejects.toThrow(/^No address added.*EADDRINUSE/);
  const call = await openStream(address);
  server.unbind(address);
  expect((await once(call.end(), 'status'))[0].code).toBe(0);
  expect(`127.0.0.1:${await bind(server, address)}`).toBe(address);
});

test('draining an address cancels its calls after the grace, and no others', async () => {
  const { server, address } = await serve({ bidi });
  const [drained, other] = [
    await openStream(address),
    await openStream(`127.0.0.1:${await bind(server, '127.0.0.1:0')}`),
  ];
  server.drain(address, 1);
  await once(drained, 'error');
  expect((await once(other.end(), 'status'))[0].code).toBe(0);
});

test('an injector serves connections that were accepted elsewhere', async () => {
  const server = new grpc.Server();
  const injector = server.createConnectionInjector(grpc.ServerCredentials.createInsecure());
  server.addService(definition, { unary: (call, done) => done(null, { text: call.getPeer() }) });
  const acceptor = createNetServer((socket) => injector.injectConnection(socket));
  onTestFinished(() => void [server.forceShutdown(), acceptor.close()]);
  await once(acceptor.listen(0, '127.0.0.1'), 'listening');
  expect((await unary(connect(`127.0.0.1:${acceptor.address().port}`))).text).toMatch(/^127\.0\.0\.1:\d+$/);
});

test('a client may ping as often as it likes', async () => {
  const session = connectHttp2(`http://${(await serve()).address}`);
  onTestFinished(() => session.destroy());
  await once(session, 'connect');
  for (let count = 0; count < 10; count++) await promisify(session.ping).call(session);
  expect(session.closed).toBe(false);
});

test('what a handler throws is logged, and its text is not sent', async () => {
  const error = vi.fn();
  grpc.setLogger({ error });
  onTestFinished(() => grpc.setLogger(console));
  const { address } = await serve({ unary: () => Promise.reject(new Error('secret')) });
  await expect(unary(connect(address))).rejects.toMatchObject({
    code: 2,
    details: expect.not.stringContaining('secret'),
  });
  expect(error).toHaveBeenCalledWith(expect.stringMatching(/demo.Echo\/Unary.*secret/s));
});

test.each([
  ['', 'Unknown error'],
  ['true', 'Server method handler threw error broken'],
])('interceptors see a throw, with GRPC_NODE_DEBUG_SEND_ERROR_DETAILS=%s as "%s"', async (setting, details) => {
  vi.stubEnv('GRPC_NODE_DEBUG_SEND_ERROR_DETAILS', setting);
  onTestFinished(() => void vi.unstubAllEnvs());
  grpc.setLogger({ error() {} });
  onTestFinished(() => grpc.setLogger(console));
  const sendStatus = vi.fn((status, next) => next({ ...status, code: grpc.status.INTERNAL }));
  const interceptors = [(_method, call) => new grpc.ServerInterceptingCall(call, { sendStatus })];
  const fail = () => {
    throw new Error('broken');
  };
  const client = connect(
    (await serve({ unary: fail, down: async () => fail() }, { options: { interceptors } })).address,
  );
  await expect(unary(client)).rejects.toMatchObject({ code: 13, details });
  await expect(client.down({}).toArray()).rejects.toMatchObject({ code: 13, details });
  expect(sendStatus.mock.calls.map(([{ code }]) => code)).toEqual([2, 2]);
});

test("a handler's promises are followed up before its first request, and a loop over them leaves the call open", async () => {
  const { address } = await serve({
    async bidi(call) {
      let isReady = false;
      call.once('data', () => call.write({ text: `ready: ${isReady}` }));
      for (let hop = 0; hop < 20; hop++) await undefined;
      isReady = true;
      for await (const _ of call);
      call.end();
    },
  });
  expect(await connect(address).bidi().end({}).toArray()).toMatchObject([{ text: 'ready: true' }]);
});

test('an interceptor that is slow holds back what follows, and one may refuse a call', async () => {
  const refused = deferred();
  const slow = (_method, call) => {
    const listener = new grpc.ServerListenerBuilder()
      .withOnReceiveMetadata((metadata, next) => setImmediate(next, metadata))
      .withOnReceiveMessage((note, next) =>
        note.n ? setImmediate(next, note) : call.sendStatus({ code: 7, details: 'no' }),
      )
      .withOnCancel(refused.resolve);
    const responder = new grpc.ResponderBuilder()
      .withStart((next) => next(listener.build()))
      .withSendMetadata((headers, next) => setImmediate(next, headers));
    return new grpc.ServerInterceptingCall(call, responder.build());
  };
  const client = connect((await serve(echo, { options: { interceptors: [slow] } })).address);
  await expect(unary(client, { n: 0 })).rejects.toThrow('7 PERMISSION_DENIED: no');
  await refused;
  expect((await unary(client, { n: 3 })).n).toBe(3);
});

test('channelz shows a channel by its ref, unless it is switched off there', async () => {
  const { server, address } = await serve();
  grpc.addAdminServicesToServer(server);
  const Channelz = grpc.makeClientConstructor(grpc.getChannelzServiceDefinition(), 'Channelz');
  const channelz = new Channelz(address, grpc.credentials.createInsecure(), { 'grpc.enable_channelz': 0 });
  onTestFinished(() => channelz.close());
  const report = (client) =>
    promisify(channelz.getChannel).call(channelz, { channel_id: grpc.getClientChannel(client).getChannelzRef().id });
  const client = connect(address);
  await unary(client);
  expect((await report(client)).channel.data.calls_succeeded).toBe('1');
  await expect(report(channelz)).rejects.toMatchObject({ code: 5 });
});

test.each([
  ['bidi', ['end', 'cancelled']],
  ['up', ['cancelled']],
])('the handler of a cancelled %s call is told %j', async (shape, expected) => {
  const [started, events] = [deferred(), []];
  const { address } = await serve({ [shape]: (call) => call.on('data', () => started.resolve(call)) });
  const call = connect(address)[shape](...(shape === 'up' ? [() => {}] : []));
  call.on('error', () => {}).write({});
  const served = await started;
  for (const event of ['end', 'cancelled']) served.on(event, () => events.push(event));
  call.cancel();
  await once(served, 'close');
  expect(events).toEqual(expected);
});
