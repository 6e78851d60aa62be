import { once } from 'node:events';
import { createServer as createHttpServer, request } from 'node:http';
import { connect as connectSocket } from 'node:net';
import {
  Code,
  createChannel,
  createClient,
  createDefaultRegistry,
  createServer,
  createWebSocketHandler,
  insecure,
  local,
  tls,
} from '@switchyard/grpc';
import { makeCertificates } from '@switchyard/tooling';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { Raw } from '../../http2/test/wire/service.js';
import { linkOver } from '../src/node/link.js';

const LISTED = 'https://app.example';

function newServer() {
  const failures = [];
  const server = createServer({
    registry: createDefaultRegistry({ web: { allowedOrigins: [`${LISTED}:443/`, 'capacitor://localhost'] } }),
    observers: [({ type, status }) => type === 'connect-failed' && failures.push(status.message)],
  });
  onTestFinished(() => server.close());
  const unary = (_, { peer }) => Buffer.from([peer.address, peer.securityLevel, peer.certificate?.subject].join(' '));
  server.addService(Raw, { unary });
  return { server, failures };
}

async function listen(address = 'ws://127.0.0.1:0/rpc', credentials?) {
  const { server, failures } = newServer();
  return { server, failures, address: (await server.listen(address, { credentials })).address };
}

async function mount(options = {}) {
  const host = createHttpServer((_, response) => response.end('the site'));
  host.on(
    'upgrade',
    createWebSocketHandler(newServer().server, { path: '/rpc', allowedOrigins: [LISTED], ...options }),
  );
  await once(host.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void host.close().closeAllConnections());
  return { host, address: `ws://127.0.0.1:${host.address().port}/rpc` };
}

async function call(address, options?) {
  await using channel = createChannel(address, options);
  return String(await createClient(Raw, channel).unary(Buffer.of()));
}

/** The HTTP status with which an upgrade is answered. */
function knock(address, headers = {}): Promise<number> {
  const handshake = {
    connection: 'upgrade',
    upgrade: 'websocket',
    'sec-websocket-version': '13',
    'sec-websocket-key': 'AAAAAAAAAAAAAAAAAAAAAA==',
    'sec-websocket-protocol': 'other, switchyard',
  };
  return new Promise((resolve, reject) => {
    const onAnswer = ({ statusCode, socket }) => resolve(socket.destroy() && statusCode);
    const options = { agent: false, headers: { ...handshake, ...headers } };
    request(address.replace('ws', 'http'), options, onAnswer).on('upgrade', onAnswer).on('error', reject).end();
  });
}

describe.each([
  ['a listener', listen],
  ['a handler', mount],
])('%s', (_, start) => {
  test('serves its path, whatever the query, and tells a handler who calls', async () => {
    const { address } = await start();
    expect(await call(`${address}?tenant=7`)).toMatch(/^ws:\/\/127\.0\.0\.1:\d+ none/);
    await expect(call(`${address}/other`)).rejects.toThrow(/404; check the path.*createWebSocketHandler/);
    expect(await knock(address, { 'sec-websocket-protocol': 'other' })).toBe(400);
    expect(await knock(address, { 'sec-websocket-key': 'short' })).toBe(400);
  });

  test('lets in its own pages and listed ones, and no others', async () => {
    const { address } = await start();
    const { host } = new URL(address);
    const allowed = [`http://${host}`, LISTED];
    const refused = [
      'null',
      '',
      'http://127.0.0.1:1',
      'http://app.example',
      `${LISTED}.other.test`,
      `http://a@${host}`,
    ];
    const answers = await Promise.all([...allowed, ...refused].map((origin) => knock(address, { origin })));
    expect(answers).toEqual([...allowed.map(() => 101), ...refused.map(() => 403)]);
  });

  test('refuses a page whose name has been rebound to this machine', async () => {
    expect(await knock((await start()).address, { host: 'other.test', origin: 'http://other.test' })).toBe(403);
  });
});

describe('a listener', () => {
  test('refuses any foreign Host under local(), and none under insecure()', async () => {
    const { address, failures } = await listen();
    expect(await knock(address, { host: '127.0.0.1.other.test' })).toBe(403);
    expect(failures).toEqual([expect.stringContaining('the Host "127.0.0.1.other.test"')]);
    expect(await knock(address, { host: '[::1]:80', origin: 'capacitor://localhost' })).toBe(101);
    const open = await listen(undefined, insecure());
    expect(await knock(open.address, { host: 'other.test', origin: 'https://other.test' })).toBe(101);
  });

  test('tells a plain request what it is', async () => {
    const response = await fetch((await listen()).address.replace('ws', 'http'));
    expect([response.status, await response.text()]).toEqual([400, expect.stringContaining('open a WebSocket')]);
  });

  test.each([
    ['text', 'hello', 1003],
    ['a frame that is too large', Buffer.alloc(65_537), 1009],
    ['another protocol', Buffer.from('this is no greeting'), 1000],
  ])('drops a client that sends %s', async (_, message, code) => {
    const { address, failures } = await listen();
    const socket = new WebSocket(address, 'switchyard');
    await once(socket, 'open');
    socket.send(message);
    expect((await once(socket, 'close'))[0]).toBe(code);
    expect(failures).toHaveLength(1);
    expect(await call(address)).toContain('none');
  });

  test('drops a request that is never finished, in time or when it closes', async () => {
    const { server, address, failures } = await listen();
    const stall = async () => {
      const socket = connectSocket(Number(new URL(address).port), '127.0.0.1').on('error', () => {});
      socket.resume().write('GET /rpc HTTP/1.1\r\n');
      await once(socket, 'connect');
      await call(address);
      return { closed: new Promise((resolve) => socket.on('close', resolve)) };
    };
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const slow = await stall();
    vi.advanceTimersByTime(20_000);
    await slow.closed;
    const late = await stall();
    await Promise.all([server.close(), late.closed]);
    expect(failures).toEqual(['no handshake within 20000 ms']);
  });
});

test('a handler leaves the site and its other WebSockets alone', async () => {
  const { host, address } = await mount();
  const others = new WebSocketServer({ noServer: true });
  host.on('upgrade', (request, socket, head) => {
    if (request.url === '/chat') others.handleUpgrade(request, socket, head, (chat) => chat.close());
  });
  expect(await knock(address.replace('/rpc', '/chat'))).toBe(101);
  expect(await (await fetch(address.replace('ws', 'http'))).text()).toBe('the site');
  expect(await call(address)).toContain('none');
});

test('two handlers serve their own paths, and refuse what neither takes', async () => {
  const { host, address } = await mount();
  host.on('upgrade', createWebSocketHandler(newServer().server, { path: '/rpc2' }));
  const otherProtocol = { 'sec-websocket-protocol': 'other' };
  const answers = [knock(address), knock(`${address}2`), knock(`${address}3`), knock(address, otherProtocol)];
  expect(await Promise.all(answers)).toEqual([101, 101, 404, 400]);
});

test('the reset of an upgrade that no listener takes does not crash the process', async () => {
  const { host } = await mount();
  const client = connectSocket(host.address().port, '127.0.0.1');
  client.write('GET /nowhere HTTP/1.1\r\nhost: localhost\r\nconnection: upgrade\r\nupgrade: websocket\r\n\r\n');
  const [, socket] = await once(host, 'upgrade');
  client.resetAndDestroy();
  const hadError = await new Promise((resolve) => socket.on('close', resolve));
  expect(hadError).toBe(true);
});

test('a handler warns of a WebSocketServer that refuses every path but its own', async () => {
  const { host, address } = await mount();
  new WebSocketServer({ server: host, path: '/chat' });
  const warning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => warning.mockRestore());
  expect(await knock(address)).toBe(400);
  await vi.waitFor(() => expect(warning).toHaveBeenCalledWith(expect.stringContaining('{ noServer: true }')));
});

test("the server's keepalive drops a handler's client that has fallen silent", async () => {
  const { host, address } = await mount();
  await using server = createServer({ keepalive: { intervalMs: 20, timeoutMs: 20 } });
  host.on('upgrade', createWebSocketHandler(server, { path: '/rpc2' }));
  const socket = new WebSocket(`${address}2`, 'switchyard');
  const received = [];
  socket.on('message', (frame) => received.push(frame));
  await once(socket, 'open');
  const hello = Buffer.from('\0\0\0\0\x01\0\0\0\x0aswitchyard');
  socket.send(hello);
  await once(socket, 'close');
  const ping = Buffer.of(3, 0, 0, 0, 0, 0, 0, 0, 0);
  expect(Buffer.concat(received).includes(Buffer.concat([hello, ping]))).toBe(true);
});

describe('against a plain WebSocket server', () => {
  async function plainServer() {
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    onTestFinished(() => server.close());
    await once(server, 'listening');
    return { address: `ws://127.0.0.1:${server.address().port}`, accepted: once(server, 'connection') };
  }

  test('a close code and its reason reach the caller', async () => {
    const { address, accepted } = await plainServer();
    accepted.then(([socket]) => socket.once('message', () => socket.close(1008, 'no entry')));
    await expect(call(address)).rejects.toThrow('close code 1008 no entry');
  });

  test('the latest ping is answered, though much waits to be sent', async () => {
    const { address, accepted } = await plainServer();
    const socket = new WebSocket(address, { autoPong: false });
    onTestFinished(() => socket.terminate());
    const [[peer]] = await Promise.all([accepted, once(socket, 'open')]);
    const link = linkOver(socket, {});
    const [pings, pongs] = [[], []];
    socket.on('ping', (data) => pings.push(String(data)));
    peer.on('pong', (data) => pongs.push(String(data))).pause();
    while (socket.bufferedAmount < 1 << 20) link.send(Buffer.alloc(1 << 16));
    for (const text of 'abc') peer.ping(text);
    await vi.waitFor(() => expect(pings).toHaveLength(3), 10_000);
    peer.resume();
    await vi.waitFor(() => expect(pongs).toEqual(['a', 'c']), 10_000);
  });
});

describe('wss:', () => {
  const { ca, server, client } = makeCertificates();

  test('checks both certificates, and runs verify', async () => {
    const { address, failures } = await listen('wss://127.0.0.1:0', tls({ ...server, ca }));
    expect(await call(address, { credentials: tls({ ca, ...client }) })).toMatch(/^wss:\/\/\S+ privacy CN=/);
    await expect(call(address, { credentials: tls({ ca, ...client, verify: () => false }) })).rejects.toThrow(
      'verify refused',
    );
    await expect(call(address, { credentials: tls({ ca }) })).rejects.toMatchObject({ code: Code.UNAVAILABLE });
    expect(failures.join()).toContain('no certificate');
  });

  test('implies tls() on a channel, whatever else it is given', async () => {
    const { address } = await listen('wss://127.0.0.1:0', tls(server));
    for (const credentials of [undefined, local(), insecure()]) {
      await expect(call(address, { credentials })).rejects.toThrow('tls({ ca })');
    }
    const provider = createDefaultRegistry().get('wss');
    expect([provider.defaultCredentials('//app.example').kind, provider.isLocal('//app.example')]).toEqual([
      'tls',
      false,
    ]);
  });

  test('is not mixed up with ws:', async () => {
    const [plain, secure] = [await listen(), await listen('wss://127.0.0.1:0', tls(server))];
    await expect(call(plain.address, { credentials: tls() })).rejects.toThrow('write wss://');
    await expect(call(plain.address.replace('ws', 'wss'))).rejects.toThrow('does not speak TLS');
    await expect(call(secure.address.replace('wss', 'ws'))).rejects.toThrow('write wss://');
    await expect(listen('wss://127.0.0.1:0')).rejects.toThrow('tls({ cert, key })');
  });
});

test.each(['ws:127.0.0.1:80', 'ws://', 'ws:///path', 'ws://host:99999', 'ws://host/#part', 'ws://a b'])(
  '%s is malformed',
  (address) => {
    expect(() => createChannel(address)).toThrow('write it as ws://host:port/path');
  },
);

test.each([
  [{ allowedOrigins: LISTED }, 'must be an array'],
  [{ allowedOrigins: ['app.example'] }, 'has "app.example"'],
  [{ allowedOrigins: [`${LISTED}/path`] }, 'write a scheme, a host and any port'],
  [{ allowedOrigins: ['https://*.example'] }, 'write a scheme, a host and any port'],
  [{ origins: [] }, '"origins" is unknown'],
])('the options %j are refused', (web, text) => {
  expect(() => createDefaultRegistry({ web })).toThrow(text);
});
