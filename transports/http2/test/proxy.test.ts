import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { Code, insecure, tls } from '@switchyard/core';
import { makeCertificates } from '@switchyard/tooling';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { chooseProxy } from '../src/net/proxy-choice.js';
import { dial, expectFourShapes, serve } from './harness.js';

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
