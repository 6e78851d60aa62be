import dns from 'node:dns';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { Code, insecure, tls } from '@switchyard/core';
import { makeCertificates } from '@switchyard/tooling';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { chooseProxy } from '../src/net/proxy-choice.js';
import { dial, expectFourShapes, serve } from './harness.js';

vi.mock('node:dns/promises', () => ({ lookup: vi.fn() }));

const TARGET = 'orders.test.example:443';
const ESTABLISHED = 'HTTP/1.1 200 Connection established\r\n\r\n';

async function startProxy(answer) {
  const requests = [];
  const server = createServer(async (socket) => {
    onTestFinished(() => void socket.destroy());
    requests.push(
      String(
        await once(
          socket.on('error', () => {}),
          'data',
        ),
      ),
    );
    answer(socket);
  });
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { host: `127.0.0.1:${server.address().port}`, requests };
}

/** Tunnels to the port, whatever is asked for. `early` is how the server's bytes begin, and is sent with the answer. */
function tunnelTo(port, early = '') {
  return (socket) => {
    const upstream = connect(port, '127.0.0.1').on('error', () => {});
    socket.on('close', () => upstream.destroy());
    socket.write(ESTABLISHED + early);
    socket.pipe(upstream);
    upstream.once('data', (first) => {
      socket.write(first.subarray(early.length));
      upstream.pipe(socket);
    });
  };
}

test('tunnels with a password, and keeps the bytes that follow the answer', async () => {
  const { port } = await serve();
  const { host, requests } = await startProxy(tunnelTo(port, '\0\0'));
  const http2 = { proxy: `http://ann:p%40ss@${host}` };
  await expectFourShapes(dial(`tcp:${TARGET}`, { http2, credentials: insecure() }).client, 100_000);
  const authorization = `Proxy-Authorization: Basic ${btoa('ann:p@ss')}`;
  expect(requests).toEqual([`CONNECT ${TARGET} HTTP/1.1\r\nHost: ${TARGET}\r\n${authorization}\r\n\r\n`]);
});

test('takes the proxy from the environment, and checks TLS against the real target', async () => {
  const { ca, server } = makeCertificates();
  const { port } = await serve({ credentials: tls(server) });
  const { host, requests } = await startProxy(tunnelTo(port));
  vi.stubEnv('grpc_proxy', `http://${host}`).stubEnv('no_grpc_proxy', 'elsewhere.example');
  onTestFinished(() => void vi.unstubAllEnvs());
  const credentials = tls({ ca });
  await expectFourShapes(dial(`tcp:${TARGET}`, { credentials }).client, 10);
  await expect(dial('tcp:orders.other.example:443', { credentials }).client.unary({})).rejects.toThrow('serverName');
  await dial(`tcp:127.0.0.1:${port}`, { credentials }).client.unary({});
  expect(requests.filter((request) => request.includes('127.0.0.1'))).toEqual([]);
});

test.each([
  ['refuses', (socket) => socket.write('HTTP/1.1 407 Who\x1b\r\n\r\n'), '"HTTP/1.1 407 Who\\u001b"'],
  ['hangs up', (socket) => socket.end('HTTP/1.1 2'), 'closed the connection'],
  ['never ends its answer', (socket) => socket.write('x'.repeat(20_000)), 'over 16384 bytes'],
])('reports a proxy that %s', async (_, answer, text) => {
  const { host } = await startProxy(answer);
  const { client } = dial(`tcp:${TARGET}`, { http2: { proxy: `ann:secret@${host}` }, credentials: insecure() });
  const error = await client.unary({}).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: Code.UNAVAILABLE, statusMessage: expect.stringContaining(text) });
  expect(error.message).not.toContain('secret');
});

describe('a target that is a name', () => {
  /** The name has the address 127.0.0.1, unless it is `missing`. */
  async function setUp(environment, { missing = false } = {}) {
    const { port } = await serve();
    const { host, requests } = await startProxy(tunnelTo(port));
    const variables = { grpc_proxy: '', GRPC_PROXY: '', no_grpc_proxy: 'none', https_proxy: host, ...environment };
    for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
    const found = [{ address: '127.0.0.1', family: 4 }];
    const notFound = Object.assign(new Error('ENOTFOUND'), { syscall: 'getaddrinfo' });
    lookup.mockReset().mockImplementation(() => (missing ? Promise.reject(notFound) : Promise.resolve(found)));
    const socketLookup = vi.spyOn(dns, 'lookup').mockImplementation((_host, _options, done) => done(null, found));
    onTestFinished(() => {
      vi.unstubAllEnvs();
      socketLookup.mockRestore();
    });
    return { port, host, target: `api.test:${port}`, asked: () => requests.map((request) => request.split(' ')[1]) };
  }

  test.each([
    ['from the environment', {}, () => ({})],
    ['from the option', { https_proxy: '' }, (proxy) => ({ http2: { proxy } })],
    ['though its authority is excluded', { no_grpc_proxy: 'inner.test' }, () => ({ authority: 'inner.test' })],
  ])('is what a proxy is asked for, with no look-up: %s', async (_, environment, optionsFor) => {
    const { host, target, asked } = await setUp(environment);
    await dial(target, { credentials: insecure(), ...optionsFor(host) }).client.unary({});
    expect([asked(), lookup.mock.calls]).toEqual([[target], []]);
  });

  test.each([
    ['is excluded', { no_grpc_proxy: '.test' }, { credentials: insecure() }, 1],
    [
      'is excluded, under another authority',
      { no_grpc_proxy: 'api.test' },
      { credentials: insecure(), authority: 'b' },
      0,
    ],
    ['has the proxy turned off', {}, { credentials: insecure(), http2: { proxy: false } }, 1],
    ['has local() credentials', {}, {}, 1],
  ])('is dialled directly if it %s', async (_, environment, options, lookups) => {
    const { target, asked } = await setUp(environment);
    await dial(target, options).client.unary({});
    expect([asked(), lookup.mock.calls.length]).toEqual([[], lookups]);
  });

  test('is dialled directly if it is localhost', async () => {
    const { port, asked } = await setUp({});
    await dial(`localhost:${port}`, { credentials: insecure() }).client.unary({});
    expect([asked(), lookup.mock.calls.length]).toEqual([[], 1]);
  });

  test('and is misspelt is reported as a failed look-up', async () => {
    const { target } = await setUp({ https_proxy: '' }, { missing: true });
    await expect(dial(target).client.unary({})).rejects.toThrow(/DNS look-up of api.test: ENOTFOUND$/);
  });

  test.each([
    [false, '127.0.0.1'],
    [true, 'api.test'],
  ])('reaches a custom dial as an address, or if it has none as a name (missing: %s)', async (missing, host) => {
    const { port, target, asked } = await setUp({}, { missing });
    const http2 = { dial: vi.fn(() => connect(port, '127.0.0.1')) };
    await dial(target, { credentials: insecure(), http2 }).client.unary({});
    expect([http2.dial.mock.calls[0][0], asked()]).toEqual([`tcp:${host}:${port}`, []]);
  });
});

describe('choosing a proxy', () => {
  const choose = (host, environment, name = host) => chooseProxy(undefined, { host, port: 443 }, name, environment);

  test('takes the first variable that is set, unless the option says none', () => {
    const environment = { grpc_proxy: '', https_proxy: 'http://[::1]:3128', http_proxy: 'http://b' };
    expect(choose('a.example', environment)).toMatchObject({ host: '::1', port: 3128 });
    expect(chooseProxy(false, { host: 'a.example', port: 443 }, '', environment)).toBeUndefined();
  });

  test.each(['localhost', '127.9.9.9', '::1', '::ffff:127.0.0.1'])('never proxies %s', (host) => {
    expect(choose(host, { https_proxy: 'http://p' })).toBeUndefined();
  });

  test.each([
    ['*', 'a.example', true],
    ['x, .Example', 'a.example', true],
    ['a.example', 'b.a.example', true],
    ['a.example', 'ba.example', false],
    ['a.example', 'a.example.', true],
    ['a.example:443', 'a.example', true],
    ['a.example:80', 'a.example', false],
    ['192.0.2.0/24', '192.0.2.9', true],
    ['192.0.2.0/29', '192.0.2.9', false],
    ['192.0.2.0/99', '192.0.2.9', false],
    ['2.9', '192.0.2.9', false],
    ['2001:db8::/32', '2001:db8::1', true],
    ['2001:db8::1', '2001:db8::1', true],
  ])('no_proxy=%s excludes %s: %s', (no_proxy, host, isExcluded) => {
    expect(choose(host, { https_proxy: 'http://p', no_proxy }) === undefined).toBe(isExcluded);
  });

  test('an exclusion matches the name that an address was resolved from', () => {
    expect(choose('192.0.2.9', { https_proxy: 'http://p', no_proxy: 'example' }, 'a.example')).toBeUndefined();
  });
});
