import { once } from 'node:events';
import { request as requestTls } from 'node:https';
import { connect } from 'node:net';
import { Code, createChannel, createClient, tls } from '@switchyard/grpc';
import { makeCertificates } from '@switchyard/tooling';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Echo, echoServer, JSON_TYPE, listening, overHttp1 } from './support.js';

function clientOf(address, options) {
  const channel = createChannel(address, options);
  onTestFinished(() => channel.close());
  return createClient(Echo, channel);
}

async function rawSocket(url) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {});
  onTestFinished(() => socket.destroy());
  await once(socket, 'connect');
  return socket;
}

const post = (body, length = body.length) =>
  `POST /demo.Echo/Unary HTTP/1.1\r\nhost: localhost\r\ncontent-type: application/json\r\ncontent-length: ${length}\r\n\r\n${body}`;

test('one port takes web:, tcp: and ws: clients', async () => {
  const { address, url, seen } = await listening({}, '/rpc');
  expect(address).toMatch(/^web:http:\/\/127\.0\.0\.1:[1-9]\d*\/rpc$/);
  const payload = Buffer.alloc(2 << 20, 'abc');
  for (const each of [address, `tcp:${new URL(url).host}`, url.replace('http', 'ws')]) {
    expect((await clientOf(each).unary({ payload })).payload.equals(payload)).toBe(true);
  }
  expect(seen.map(({ peer }) => peer.address.split('//')[0])).toEqual(['web:http:', 'web:http:', 'ws:']);
});

test('under TLS, ALPN chooses', async () => {
  const { ca, server: identity } = makeCertificates();
  const { server, seen } = echoServer();
  const { address } = await server.listen('web:https://127.0.0.1:0', { credentials: tls(identity) });
  const url = new URL(address.slice('web:'.length));
  for (const each of [`tcp:${url.host}`, `wss://${url.host}`])
    await clientOf(each, { credentials: tls({ ca }) }).unary({});
  const request = requestTls(`${url}demo.Echo/Unary`, { method: 'POST', headers: JSON_TYPE, ca, agent: false });
  expect((await once(request.end('{}'), 'response'))[0].resume().statusCode).toBe(200);
  expect(seen.map(({ peer }) => peer.securityLevel)).toEqual(['privacy', 'privacy', 'privacy']);
  await expect(clientOf(address).unary({})).rejects.toMatchObject({ code: Code.UNAVAILABLE });
  await expect(clientOf(address, { credentials: tls({ ca }) }).unary({})).rejects.toThrow(/cannot honour/);
});

test.each([
  ['web:https://127.0.0.1:0', /needs the credentials tls/],
  ['web:http://0.0.0.0:0', /local\(\)/],
  ['web:127.0.0.1:0', /web:http:\/\/host:port/],
  ['web:/rpc', /web:http:\/\/host:port/],
])('listening on %s is refused with the remedy', async (address, remedy) => {
  await expect(echoServer().server.listen(address)).rejects.toThrow(remedy);
});

test('a stream of requests fails at once, and names ws:', async () => {
  const never = { [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}) }) };
  const call = clientOf((await listening()).address).up(never);
  await expect(call).rejects.toMatchObject({ code: Code.UNIMPLEMENTED, message: expect.stringContaining('ws:') });
});

test('a WebSocket of another origin is refused', async () => {
  const headers = { connection: 'upgrade', upgrade: 'websocket', origin: 'https://other.example' };
  expect((await overHttp1((await listening()).url, { method: 'GET', headers })).status).toBe(403);
});

test('a WebSocket at another path is refused, and the server is told', async () => {
  const events = [];
  const { url } = await listening({ observers: [(event) => events.push(event)] }, '/rpc');
  await expect(clientOf(`${url.replace('http', 'ws')}/other`).unary({})).rejects.toThrow(/check the path/);
  expect(JSON.stringify(events.map(({ status }) => status))).toContain('a path other than /rpc');
});

test('no header is lost, however many the limit lets in', async () => {
  const { url, seen } = await listening({ maxMetadataBytes: 1 << 20 });
  const many = Object.fromEntries(Array.from({ length: 2500 }, (_, i) => [`x-${i}`, 'v']));
  await overHttp1(`${url}/demo.Echo/Unary`, { headers: { ...JSON_TYPE, ...many }, body: '{}' });
  expect(seen[0].metadata.size).toBe(2500);
});

test('a request that offers h2c is served as it is', async () => {
  const { url } = await listening();
  const headers = { ...JSON_TYPE, connection: 'upgrade, http2-settings', upgrade: 'h2c', 'http2-settings': '' };
  expect((await overHttp1(`${url}/demo.Echo/Unary`, { headers, body: '{"text":"hi"}' })).text).toBe('{"text":"hi"}');
});

test('a target may be a whole URL, whose host then counts', async () => {
  const { url, seen } = await listening();
  const socket = await rawSocket(url);
  let answers = '';
  socket.on('data', (bytes) => (answers += bytes));
  socket.write(post('{}').replace('/demo', 'HTTP://127.0.0.1:81/demo'));
  await vi.waitFor(() => expect(answers).toContain('HTTP/1.1 200'), 10_000);
  expect(seen[0].authority).toBe('127.0.0.1:81');
  socket.write(post('{}').replace('/demo', 'http://rebound.example/demo'));
  await vi.waitFor(() => expect(answers).toContain('HTTP/1.1 403'), 10_000);
});

test('a request may begin one byte at a time, and be followed by another at once', async () => {
  const { url, seen } = await listening();
  const socket = await rawSocket(url);
  await new Promise((sent) => socket.write('P', () => setTimeout(sent, 5)));
  socket.write(post('{}').slice(1) + post('{}'));
  await vi.waitFor(() => expect(seen).toHaveLength(2));
});

test.each([
  ['nothing', ''],
  ['half of its headers', 'POST /demo.Echo/Unary HTTP/1.1\r\nhost'],
  ['half of its body', post('{', 2)],
  ['no second request', post('{}')],
])('a client that sends %s is dropped in time', async (_, text) => {
  const { url } = await listening();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  const socket = (await rawSocket(url)).resume();
  socket.write(text);
  await vi.waitFor(() => expect(vi.advanceTimersByTime(10_000) && socket.destroyed).toBe(true), {
    timeout: 30_000,
    interval: 5,
  });
});

test.each([
  ['half of its body', post('{', 2), /^HTTP.1.1 400 .*inside its request/s],
  ['half of its headers', 'POST /demo.Echo/Unary HTTP/1.1\r\nhost', /^HTTP.1.1 400 .*inside its request/s],
  ['a bad chunk', post('z\r\n').replace(/content-length: \d+/, 'transfer-encoding: chunked'), /^HTTP.1.1 400 /],
  ['half of a request behind an unanswered one', post('{"text":"wait"}') + post('{', 2), /^$/],
])('what a client is told if it sends %s and half-closes', async (_, text, answer) => {
  const socket = await rawSocket((await listening()).url);
  let received = '';
  socket.on('data', (piece) => (received += piece));
  await new Promise((closed) => socket.end(text).on('close', closed));
  expect(received).toMatch(answer);
});

test('a header that HTTP/1.1 refuses fails only its call', async () => {
  const { url } = await listening({ interceptors: [(context, next) => context.headers.set('trailer', 'x') && next()] });
  expect(await overHttp1(`${url}/demo.Echo/Unary`, { body: '{}' })).toMatchObject({
    status: 500,
    text: expect.stringContaining('could not be sent'),
  });
});

test('a client that leaves cancels its call', async () => {
  const { url, seen } = await listening();
  const socket = await rawSocket(url);
  socket.write(post('{"text":"wait"}'));
  await vi.waitFor(() => expect(seen).toHaveLength(1));
  socket.destroy();
  await once(seen[0].signal, 'abort');
});

test('shutdown lets a call finish, and does not wait for an idle connection', async () => {
  const { server, address } = await listening();
  const client = clientOf(address);
  await Promise.all([client.unary({}), client.unary({})]);
  const replies = client.down({ n: 40, payload: Buffer.alloc(1 << 18) })[Symbol.asyncIterator]();
  await replies.next();
  const stopped = server.shutdown();
  let count = 1;
  while (!(await replies.next()).done) count++;
  await stopped;
  expect(count).toBe(40);
});

test('a connection over maxConnections is told why', async () => {
  const { url, seen } = await listening({ maxConnections: 1 });
  (await rawSocket(url)).write(post('{"text":"wait"}'));
  await vi.waitFor(() => expect(seen).toHaveLength(1));
  const answer = await overHttp1(`${url}/demo.Echo/Unary`, { body: '{}' });
  expect(answer).toMatchObject({ status: 503, text: expect.stringContaining('maxConnections') });
});
