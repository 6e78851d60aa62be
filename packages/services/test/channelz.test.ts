import { once } from 'node:events';
import { connect } from 'node:net';
import { credentials, getChannelzServiceDefinition, makeGenericClientConstructor } from '@grpc/grpc-js';
import { Code, createClient, StatusError } from '@switchyard/grpc';
import { addChannelz, channelzService } from '@switchyard/services';
import { expect, onTestFinished, test, vi } from 'vitest';
import { describeAddress } from '../src/channelz/address.js';
import { channelTo, Echo, start, TYPES } from './support.js';

async function startChannelz() {
  const { server, channel } = await start();
  addChannelz(server);
  const channelz = createClient(channelzService(), channel);
  const channelFor = async (target: string) =>
    (await channelz.getTopChannels({})).channel.find(({ data }) => data?.target === target);
  return { channelz, channelFor };
}

async function callEcho(type: string) {
  const started = await start(type);
  started.server.addService(Echo, {
    unary: (note) => note,
    down: () => [{}, {}],
    up: () => Promise.reject(new StatusError(Code.ABORTED)),
  });
  const echo = createClient(Echo, started.channel);
  await echo.unary({});
  for await (const _ of echo.down({}));
  await expect(echo.up([])).rejects.toMatchObject({ code: Code.ABORTED });
  return started;
}

const CALLS = { callsStarted: '3', callsSucceeded: '2', callsFailed: '1' };
const STREAMS = { streamsStarted: '3', streamsSucceeded: '3', streamsFailed: '0' };

test.each(TYPES)('shows both ends of a connection over %s, with their counters', async (type) => {
  const { channelz, channelFor } = await startChannelz();
  const { address } = await callEcho(type);

  const channel = await channelFor(address);
  expect(channel?.data).toMatchObject({ ...CALLS, state: { state: 'READY' } });
  expect((await channelz.getChannel({ ...channel?.ref })).channel).toEqual(channel);
  const { subchannel } = await channelz.getSubchannel({ ...channel?.subchannelRef[0] });
  expect(subchannel?.data).toMatchObject(CALLS);
  const { socket: outgoing } = await channelz.getSocket({ ...subchannel?.socketRef[0] });
  expect(outgoing?.data).toMatchObject({ ...STREAMS, messagesSent: '2', messagesReceived: '3' });
  expect(outgoing?.remote).toEqual(describeAddress(address));

  const server = (await channelz.getServers({})).server.find(({ listenSocket }) => listenSocket[0]?.name === address);
  await vi.waitFor(async () =>
    expect((await channelz.getServer({ ...server?.ref })).server?.data).toMatchObject(CALLS),
  );
  expect((await channelz.getSocket({ ...server?.listenSocket[0] })).socket?.local).toEqual(describeAddress(address));
  const { socketRef } = await channelz.getServerSockets({ ...server?.ref });
  const { socket: incoming } = await channelz.getSocket({ ...socketRef[0] });
  expect(incoming?.data).toMatchObject({ ...STREAMS, messagesSent: '3', messagesReceived: '2' });
});

test.each(TYPES)('a stream over %s fails only if it ends without a status from the server', async (type) => {
  const { channelz, channelFor } = await startChannelz();
  const { server, channel, address } = await start(type);
  const abort = new AbortController();
  server.addService(Echo, {
    unary: ({ n }) => Promise.reject(new StatusError(n as Code)),
    up(_, { signal }) {
      abort.abort();
      return once(signal, 'abort').then(() => ({}));
    },
  });
  const echo = createClient(Echo, channel);
  for (const code of [Code.NOT_FOUND, Code.CANCELLED, Code.UNAVAILABLE]) {
    await expect(echo.unary({ n: code })).rejects.toMatchObject({ code });
  }
  await expect(echo.down({})[Symbol.asyncIterator]().next()).rejects.toMatchObject({ code: Code.UNIMPLEMENTED });
  await expect(echo.up([], { signal: abort.signal })).rejects.toMatchObject({ code: Code.CANCELLED });

  const streams = { streamsStarted: '5', streamsSucceeded: '4', streamsFailed: '1' };
  const { subchannel } = await channelz.getSubchannel({ ...(await channelFor(address))?.subchannelRef[0] });
  expect(subchannel?.data).toMatchObject({ callsSucceeded: '0', callsFailed: '5' });
  expect((await channelz.getSocket({ ...subchannel?.socketRef[0] })).socket?.data).toMatchObject(streams);
  const shown = (await channelz.getServers({})).server.find(({ listenSocket }) => listenSocket[0]?.name === address);
  const { socketRef } = await channelz.getServerSockets({ ...shown?.ref });
  await vi.waitFor(async () =>
    expect((await channelz.getSocket({ ...socketRef[0] })).socket?.data).toMatchObject(streams),
  );
});

test("a server's trace tells of a failed handshake", async () => {
  const { channelz } = await startChannelz();
  const { address } = await start('tcp');
  connect(Number(address.split(':')[2]), '127.0.0.1')
    .resume()
    .end(Buffer.alloc(32));
  await vi.waitFor(async () => {
    const shown = (await channelz.getServers({})).server.find(({ listenSocket }) => listenSocket[0]?.name === address);
    const description = expect.stringMatching(/^Cannot accept a connection from tcp:127.0.0.1:\d+: /);
    expect(shown?.data?.trace?.events.at(-1)).toMatchObject({ severity: 'CT_WARNING', description });
  });
});

test('shows what was open before it was added, and forgets what closes', async () => {
  const { channel, address } = await callEcho('inproc');
  const { channelz, channelFor } = await startChannelz();
  const shown = await channelFor(address);
  expect(shown).toMatchObject({ data: { state: { state: 'READY' }, callsStarted: '0' }, subchannelRef: [{}] });
  await channel.close();
  await expect(channelz.getChannel({ ...shown?.ref })).rejects.toMatchObject({ code: Code.NOT_FOUND });
  await expect(channelz.getSubchannel({ ...shown?.subchannelRef[0] })).rejects.toMatchObject({ code: Code.NOT_FOUND });
});

test('keeps the latest events of a channel that cannot connect, and no more than 32', async () => {
  const { channelFor } = await startChannelz();
  channelTo('inproc:nobody', { backoff: { initialMs: 1, maxMs: 1 } }).connect();
  const traceOf = async () => (await channelFor('inproc:nobody'))?.data?.trace;
  await vi.waitFor(async () => expect(Number((await traceOf())?.numEventsLogged)).toBeGreaterThan(32), 30_000);
  const events = (await traceOf())?.events;
  expect(events).toHaveLength(32);
  expect(events?.at(-1)).toMatchObject({
    severity: 'CT_WARNING',
    description: expect.stringMatching(/Cannot connect to inproc:nobody/),
  });
});

test('gives channels a page at a time, in order of id', async () => {
  const { channelz } = await startChannelz();
  for (let i = 0; i < 120; i++) channelTo(`inproc:paged-${i}`);
  const first = await channelz.getTopChannels({ maxResults: '1000' });
  const rest = await channelz.getTopChannels({ startChannelId: String(Number(first.channel[99]?.ref?.channelId) + 1) });
  expect([first.channel.length, first.end, rest.channel.length, rest.end]).toEqual([100, false, 21, true]);
  expect(rest.channel.at(-1)?.ref?.name).toBe('inproc:paged-119');
  await expect(channelz.getServers({ maxResults: '-1' })).rejects.toMatchObject({ code: Code.INVALID_ARGUMENT });
});

test("grpc-js reads the reports with its own copy of channelz's definition", async () => {
  const { server, address } = await start('tcp');
  addChannelz(server);
  const Channelz = makeGenericClientConstructor(getChannelzServiceDefinition(), 'Channelz');
  const client = new Channelz(address.slice('tcp:'.length), credentials.createInsecure(), {
    'grpc.enable_http_proxy': 0,
  });
  onTestFinished(() => client.close());
  const ask = (method: string, request: object): Promise<Record<string, Record<string, object>[]>> =>
    new Promise((resolve) => client[method]?.(request, (error: never, reply: never) => resolve(error ?? reply)));

  const servers = await ask('GetServers', {});
  expect(servers).toMatchObject({ server: [{ data: { calls_started: '1' }, listen_socket: [{ name: address }] }] });
  const sockets = await ask('GetServerSockets', { ...servers.server?.[0]?.ref });
  expect((await ask('GetSocket', { ...sockets.socket_ref?.[0] })).socket).toMatchObject({
    data: { streams_started: '3', messages_received: '3' },
    local: { tcpip_address: { ip_address: Buffer.of(127, 0, 0, 1), port: Number(address.split(':')[2]) } },
  });
});

test.each([
  ['tcp:10.0.0.5:80', '0a000005'],
  ['tcp:[::1]:80', '00000000000000000000000000000001'],
  ['tcp:[::]:80', '00000000000000000000000000000000'],
  ['tcp:[fe80::a:b%eth0]:80', 'fe8000000000000000000000000a000b'],
  ['tcp:[::ffff:1.2.3.4]:80', '00000000000000000000ffff01020304'],
  ['tcp:[1:2:3:4:5:6:7:8]:80', '00010002000300040005000600070008'],
])('gives %s as bytes and a port', (address, hex) => {
  expect(describeAddress(address)).toEqual({ tcpipAddress: { ipAddress: Buffer.from(hex, 'hex'), port: 80 } });
});

test('gives a Unix socket as its path, and any other address by name', () => {
  expect(describeAddress('unix:///run/a.sock')).toEqual({ udsAddress: { filename: '/run/a.sock' } });
  expect(describeAddress('shm:orders')).toEqual({ otherAddress: { name: 'shm:orders' } });
});
