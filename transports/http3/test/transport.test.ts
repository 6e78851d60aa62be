import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { relayDatagrams } from '@switchyard/conformance';
import { Code, createClient, insecure, tls } from '@switchyard/grpc';
import { makeCertificates } from '@switchyard/tooling';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ClientRequest } from '../src/client-request.js';
import { http3Transport } from '../src/index.js';
import { QuicStream } from '../src/quic/stream.js';
import { ServerRequest } from '../src/server-request.js';
import { Session } from '../src/session.js';
import { Bytes, certificates, dial, failureOf, portOf, serve } from './support.js';

const HELLO = Buffer.from('hello');
const { ca } = certificates;
const stranger = makeCertificates();
const whoCalls = { unary: (_, { peer }) => Buffer.from(peer.certificate?.subject ?? 'nobody') };
const callWith = (address, options) =>
  dial(address, { credentials: tls(options) })
    .unary(HELLO)
    .then(String);

describe('TLS', () => {
  test('other credentials are refused, with the reason', async () => {
    const { server, address } = await serve();
    await expect(server.listen('h3:127.0.0.1:0')).rejects.toThrow(/local\(\).*QUIC always runs TLS; pass tls\(\)/);
    await expect(dial(address, { credentials: insecure() }).unary(HELLO)).rejects.toThrow(
      /insecure\(\).*always runs TLS/,
    );
  });

  test.each([
    ['a stranger’s', stranger.server, {}, /not from a trusted authority.*tls\(\{ ca \}\)/],
    ['an expired one', certificates.issue({ names: ['127.0.0.1'], isExpired: true }), {}, /expired/],
    ['another address’s', certificates.issue({ names: ['127.0.0.2'] }), {}, /dial one of its names/],
    [
      'another name’s',
      certificates.server,
      { serverName: 'other.example' },
      /for other\.example; dial one of its names/,
    ],
    ['one that verify refuses', certificates.server, { verify: async () => false }, /verify refused/],
    ['a stranger’s that verify would take', stranger.server, { verify: () => true }, /trusted authority/],
  ])('a client refuses a certificate: %s', async (_, identity, options, message) => {
    const { address } = await serve({ credentials: tls(identity) });
    await expect(callWith(address, { ca, ...options })).rejects.toThrow(message);
  });

  test('a name may end in a dot', async () => {
    expect(await callWith((await serve()).address, { ca, serverName: 'localhost.' })).toBe('hello');
  });

  test('without ca, a client does not trust a private authority', async () => {
    await expect(callWith((await serve()).address, {})).rejects.toThrow('trusted authority');
  });

  test('verify takes the place of the name, and a chain may have an intermediate', async () => {
    const { address } = await serve({
      credentials: tls(certificates.intermediate().issue({ names: ['spiffe://a/b'] })),
    });
    expect(await callWith(address, { ca, serverName: 'x.example', verify: () => true })).toBe('hello');
  });

  test.each(['required', 'optional'])('a client’s certificate is checked when it is %s', async (clientCertificate) => {
    const credentials = tls({ ...certificates.server, ca, clientCertificate });
    const { address } = await serve({ credentials, handlers: whoCalls });
    expect(await callWith(address, { ca, ...certificates.client })).toBe('CN=client');
    await expect(callWith(address, { ca, ...stranger.client })).rejects.toThrow(/client's certificate is not from a/);
    const anonymous = await callWith(address, { ca }).catch(String);
    expect(anonymous).toMatch(clientCertificate === 'optional' ? /^nobody$/ : /client's certificate is missing/);
  });

  test('a server’s verify can refuse, its observers are told, and an update holds for new connections', async () => {
    const events = [];
    const credentials = tls({ ...certificates.server, ca, verify: () => false });
    const { address } = await serve({ credentials, observers: [(event) => events.push(event)] });
    await expect(callWith(address, { ca, ...certificates.client })).rejects.toThrow('is not acceptable');
    expect(events.map(({ status }) => status?.message).join()).toContain('verify refused');
    credentials.update({ verify: () => true });
    expect(await callWith(address, { ca, ...certificates.client })).toBe('hello');
  });
});

test('a channel moves on to TCP when UDP is dropped', async () => {
  const { server } = await serve({ handlers: { unary: (_, { peer }) => Buffer.from(peer.address) } });
  const tcp = await server.listen('tcp:127.0.0.1:0', { credentials: tls(certificates.server) });
  const silent = createSocket('udp4').bind(0, '127.0.0.1');
  onTestFinished(() => void silent.close());
  await once(silent, 'listening');
  const { unary } = dial([`h3:127.0.0.1:${silent.address().port}`, tcp.address], { connectTimeoutMs: 600_000 });
  expect(String(await unary(HELLO))).toMatch(/^tcp:/);
});

test.each([
  ['though the first news of it is lost', 3],
  ['by STOP_SENDING alone, as from another maker’s client', 0],
])('a cancelled call reaches its handler %s', async (_, lostDatagrams) => {
  if (lostDatagrams === 0) {
    const muted = vi.spyOn(Session.prototype, 'send').mockImplementation(() => {});
    onTestFinished(() => muted.mockRestore());
  }
  let [signal, toLose] = [undefined, 0];
  const unary = (_, context) => {
    signal = context.signal;
    return once(signal, 'abort').then(() => HELLO);
  };
  const { address } = await serve({ handlers: { unary } });
  const relay = await relayDatagrams(
    portOf(address),
    (port) => `h3:127.0.0.1:${port}`,
    () => toLose-- > 0,
  );
  const controller = new AbortController();
  onTestFinished(() => relay.close());
  const call = failureOf(dial(relay.address).unary(HELLO, { signal: controller.signal }));
  await vi.waitFor(() => expect(signal).toBeDefined(), 30_000);
  toLose = lostDatagrams;
  controller.abort();
  await Promise.all([call, once(signal, 'abort')]);
});

test('more calls than the limit on streams are cancelled in mid-reply, and others still work', async () => {
  function* down() {
    for (;;) yield Buffer.alloc(100_000);
  }
  const { address } = await serve({ handlers: { down }, transport: { maxConcurrentStreams: 4 } });
  const client = dial(address);
  for (let i = 0; i < 8; i++) for await (const _ of client.down(HELLO)) break;
  expect(await client.unary(HELLO)).toEqual(HELLO);
});

test('a client beyond maxConnections is told so, and datagrams that are not QUIC harm nothing', async () => {
  const { address } = await serve({ maxConnections: 1 });
  const first = dial(address);
  await first.unary(HELLO);
  const socket = createSocket('udp4');
  onTestFinished(() => void socket.close());
  const initial = (version) => Buffer.concat([Buffer.of(0xc0, 0, 0, 0, version, 8), Buffer.alloc(1194, 7)]);
  for (const datagram of [Buffer.of(), Buffer.of(0xc0), Buffer.alloc(1200, 0xff), initial(1), initial(9)]) {
    socket.send(datagram, portOf(address), '127.0.0.1');
  }
  const [negotiation] = await once(socket, 'message');
  expect(negotiation.readUInt32BE(1)).toBe(0);
  const error = await failureOf(dial(address).unary(HELLO));
  expect([error.code, error.message]).toEqual([Code.UNAVAILABLE, expect.stringMatching(/max_?connections/i)]);
  expect(await first.unary(HELLO)).toEqual(HELLO);
});

test('a writer whose handler does not read is stopped after one window', async () => {
  const { address } = await serve({
    handlers: {
      bidi: async function* (_, { signal }) {
        yield await once(signal, 'abort');
      },
    },
    maxBufferedBytes: 1 << 20,
  });
  const { channel, unary } = dial(address);
  let written = 0;
  function* requests() {
    for (; ; written += 16_384) yield Buffer.alloc(16_384);
  }
  const { bidi } = createClient(Bytes, channel);
  for (let i = 0; i < 20; i++)
    bidi(requests())
      .next()
      .catch(() => {});
  await vi.waitFor(() => expect(written / 20).toBeGreaterThan(64 * 1024), 30_000);
  for (let i = 0; i < 50; i++) expect(await unary(HELLO)).toEqual(HELLO);
  // For each call: what the client queues, and what the server holds in quiche and as messages.
  expect(written / 20).toBeLessThan(640 * 1024);
});

test.each([
  [[], /H3_MESSAGE_ERROR/],
  [[':authority', ''], /H3_MESSAGE_ERROR/],
  [['host', 'localhost'], /^hello$/],
])('a request must name its server: %j', async (naming, outcome) => {
  const fields = [':method', 'POST', ':scheme', 'https', ':path', Bytes.methods.unary.path, ...naming];
  const { start } = ClientRequest.prototype;
  const forged = vi.spyOn(ClientRequest.prototype, 'start').mockImplementation(function (listener) {
    const takeHeaders = listener.takeHeaders.bind(listener);
    listener.takeHeaders = () => [...fields, ...takeHeaders().slice(8)];
    start.call(this, listener);
  });
  onTestFinished(() => forged.mockRestore());
  expect(await callWith((await serve()).address, { ca }).catch(String)).toMatch(outcome);
});

test.each([
  ['H3_NO_ERROR', 0x100, true],
  ['a code that is not known', 0x21, true],
  ['H3_REQUEST_CANCELLED', 0x10c, false],
])('a request is broken off with %s, while its response is on its way', async (_, code, isAnswered) => {
  const { address } = await serve({ handlers: { bidi: () => [] } });
  const sent = vi.spyOn(ClientRequest.prototype, 'start');
  // The response stays in the server's queue until the reset has been read.
  const { end, onReset } = ServerRequest.prototype;
  const { takeTurn } = QuicStream.prototype;
  let held: QuicStream;
  vi.spyOn(ServerRequest.prototype, 'end').mockImplementation(function (trailers) {
    held = this.stream;
    end.call(this, trailers);
    sent.mock.contexts[0].stream.reset(code);
  });
  vi.spyOn(QuicStream.prototype, 'takeTurn').mockImplementation(function () {
    return this !== held && takeTurn.call(this);
  });
  vi.spyOn(ServerRequest.prototype, 'onReset').mockImplementation(function (received) {
    held = undefined;
    onReset.call(this, received);
  });
  onTestFinished(() => void vi.restoreAllMocks());
  const outcome = await dial(address)
    .channel.openCall(Bytes.methods.bidi)
    .read()
    .catch((error) => error.code);
  expect(outcome).toBe(isAnswered ? undefined : Code.CANCELLED);
});

test('options are checked', () => {
  expect(() => http3Transport({ maxConcurrentStreams: 0, window: 1 })).toThrow(/maxConcurrentStreams.*"window"/);
});
