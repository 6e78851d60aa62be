import { once } from 'node:events';
import { connect as connectTcp } from 'node:net';
import { connect, createServer } from 'node:tls';
import { Code, tls } from '@switchyard/core';
import { makeCertificates } from '@switchyard/tooling';
import { expect, onTestFinished, test } from 'vitest';
import { dial, expectFourShapes, serve } from './harness.js';

const ours = makeCertificates();
const strangers = makeCertificates();
const { ca } = ours;
const handlers = {
  unary: async (_, { peer }) => ({ text: `${peer.securityLevel} ${peer.certificate?.subject}` }),
};

const call = (address, options) => dial(address, options).client.unary({});
const unavailable = (text) => ({ code: Code.UNAVAILABLE, statusMessage: expect.stringMatching(text) });

test('carries all four shapes, with messages larger than the window', async () => {
  const { address } = await serve({ credentials: tls(ours.server) });
  await expectFourShapes(dial(address, { credentials: tls({ ca }) }).client, 1_200_000);
});

test('refuses a server that no trusted authority vouches for', async () => {
  const { address } = await serve({ credentials: tls(strangers.server) });
  await expect(call(address, { credentials: tls({ ca }) })).rejects.toMatchObject(unavailable(/tls\(\{ ca \}\)/));
  await expect(call(address, { credentials: tls() })).rejects.toMatchObject(unavailable(/TLS handshake failed/));
});

test("checks the authority's host, or serverName in its place", async () => {
  const { address } = await serve({ credentials: tls(ours.server) });
  const credentials = tls({ ca });
  await call(address, { credentials, authority: 'orders.test.example:443' });
  for (const authority of ['orders.other.example', '127.0.0.2:443']) {
    await expect(call(address, { credentials, authority })).rejects.toMatchObject(unavailable(/serverName/));
  }
  await call(address, { credentials: tls({ ca, serverName: 'localhost' }), authority: 'orders.other.example' });
});

test('sends the name by SNI, and refuses a server that does not agree to HTTP/2', async () => {
  const server = createServer(ours.server, (socket) => socket.on('error', () => {}));
  const names = [];
  server.on('keylog', (_, socket) => names.push(socket.servername));
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const options = { credentials: tls({ ca }), authority: 'orders.test.example:443' };
  await expect(call(`tcp:127.0.0.1:${server.address().port}`, options)).rejects.toMatchObject(unavailable(/ALPN/));
  expect(names).toContain('orders.test.example');
});

test('neither side renegotiates TLS 1.2', async () => {
  const renegotiate = (socket) =>
    new Promise((resolve) => {
      socket.on('error', () => resolve('refused')).on('close', () => resolve('refused'));
      socket.resume().renegotiate({}, (error) => resolve(error ? 'refused' : 'renegotiated'));
    }).finally(() => socket.destroy());
  const old = { maxVersion: 'TLSv1.2', ALPNProtocols: ['h2'] };

  const server = createServer({ ...ours.server, ...old });
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  dial(`tcp:127.0.0.1:${server.address().port}`, { credentials: tls({ ca }) }).channel.connect();
  const [accepted] = await once(server, 'secureConnection');
  await once(accepted, 'data');
  expect(await renegotiate(accepted)).toBe('refused');

  const { port } = await serve({ credentials: tls(ours.server) });
  const dialled = connect({ host: '127.0.0.1', port, ca, ...old });
  await once(dialled, 'secureConnect');
  expect(await renegotiate(dialled)).toBe('refused');
});

test('drops a client that does not ask for HTTP/2', async () => {
  const { port } = await serve({ credentials: tls(ours.server) });
  const socket = connect({ host: '127.0.0.1', port, ca }).on('error', () => {});
  const received = [];
  await new Promise((resolve) => socket.on('data', (chunk) => received.push(chunk)).on('close', resolve));
  expect(received).toEqual([]);
});

test('with a ca, the server requires a client certificate and shows it to the handler', async () => {
  const { address } = await serve({ credentials: tls({ ca, ...ours.server }), handlers });
  for (const identity of [{}, strangers.client]) {
    const refused = call(address, { credentials: tls({ ca, ...identity }) });
    await expect(refused).rejects.toMatchObject(unavailable(/certificate/));
  }
  expect((await call(address, { credentials: tls({ ca, ...ours.client }) })).text).toBe('privacy CN=client');
});

test('an optional client certificate may be absent, but not false', async () => {
  const { address } = await serve({
    credentials: tls({ ca, ...ours.server, clientCertificate: 'optional' }),
    handlers,
  });
  expect((await call(address, { credentials: tls({ ca }) })).text).toBe('privacy undefined');
  expect((await call(address, { credentials: tls({ ca, ...ours.client }) })).text).toBe('privacy CN=client');
  const refused = call(address, { credentials: tls({ ca, ...strangers.client }) });
  await expect(refused).rejects.toMatchObject({ code: Code.UNAVAILABLE });
});

test('a renewed certificate serves new connections, and old ones go on', async () => {
  const credentials = tls(ours.server);
  const { address } = await serve({ credentials });
  const { client } = dial(address, { credentials: tls({ ca }) });
  await client.unary({});
  credentials.update(strangers.server);
  await call(address, { credentials: tls({ ca: strangers.ca }) });
  await expect(call(address, { credentials: tls({ ca }) })).rejects.toMatchObject({ code: Code.UNAVAILABLE });
  expect((await client.unary({ n: 1 })).n).toBe(1);
});

test('says which side lacks TLS', async () => {
  const plain = await serve();
  const secure = await serve({ credentials: tls(ours.server) });
  const withTls = call(plain.address, { credentials: tls({ ca }) });
  await expect(withTls).rejects.toMatchObject(unavailable(/does not speak TLS/));
  await expect(call(secure.address)).rejects.toMatchObject(unavailable(/tls\(\) credentials/));
});

test('a server cannot listen without a certificate, or ask for ones that it cannot check', async () => {
  await expect(serve({ credentials: tls({ ca }) })).rejects.toThrow('tls({ cert, key })');
  const credentials = tls({ ...ours.server, clientCertificate: 'required' });
  await expect(serve({ credentials })).rejects.toThrow('tls({ ca })');
});

test('a handshake that stalls is dropped', async () => {
  const { port } = await serve({ credentials: tls(ours.server), http2: { handshakeTimeoutMs: 20 } });
  const socket = connectTcp(port, '127.0.0.1').resume();
  socket.write(Uint8Array.of(0x16, 3, 1));
  await new Promise((resolve) => socket.on('error', () => {}).on('close', resolve));
  expect(socket.bytesRead).toBe(0);
});
