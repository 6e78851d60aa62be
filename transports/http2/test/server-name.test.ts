import { mkdtemp, rm } from 'node:fs/promises';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Code, insecure, tls } from '@switchyard/core';
import { makeCertificates } from '@switchyard/tooling';
import { createDuplexTransport, tcpTransport } from '@switchyard/transport-http2';
import { describe, expect, onTestFinished, test } from 'vitest';
import { dial, serve } from './harness.js';

const { ca, issue } = makeCertificates();
const credentials = tls({ ca });
const handlers = { unary: (_, { authority }) => ({ text: authority }) };
const unavailable = (text) => ({ code: Code.UNAVAILABLE, statusMessage: expect.stringMatching(text) });

/** Ways to write a `tunnel:` plugin, each of which leads to one port whatever its endpoint says. */
const PLUGINS = {
  'over a Duplex': (port, options) =>
    createDuplexTransport({ type: 'tunnel', dial: () => connect(port, '127.0.0.1'), ...options }),
  'written by hand': (port) => ({
    type: 'tunnel',
    capabilities: { bytes: true },
    validate() {},
    connect: (options, events) => tcpTransport().connect({ ...options, endpoint: `127.0.0.1:${port}` }, events),
    listen() {},
  }),
  'spread from tcp:': (port) => ({ ...tcpTransport(), ...PLUGINS['written by hand'](port) }),
};

async function serverNamed(name) {
  return (await serve({ credentials: tls(issue({ names: [name] })), handlers })).port;
}

async function authoritySeen(target, transport, options) {
  return (await dial(target, { transport, credentials, ...options }).client.unary({})).text;
}

describe.each(Object.entries(PLUGINS))('a plugin %s', (_, plugin) => {
  test.each([
    ['api.test:443', 'api.test', 'api.test:443'],
    ['api.test', 'api.test', 'api.test'],
    ['backend:443', 'backend', 'backend:443'],
    ['//api.test:443/path', 'api.test', 'api.test:443'],
    ['wss://localhost:1@api.test/a?b=localhost:1', 'api.test', 'api.test'],
    ['[::1]:1', '::1', '[::1]:1'],
    ['192.0.2.1:1', '192.0.2.1', '192.0.2.1:1'],
  ])('checks the host in %s', async (endpoint, name, authority) => {
    const target = `tunnel:${endpoint}`;
    expect(await authoritySeen(target, plugin(await serverNamed(name)))).toBe(authority);
    const impostor = plugin(await serverNamed('localhost'));
    await expect(authoritySeen(target, impostor)).rejects.toMatchObject(unavailable(/one of its names/));
  });

  test.each(['orders', '3:5000', '/dev/ttyS0', 'ssh api.test'])('asks for a name for %s', async (endpoint) => {
    const target = `tunnel:${endpoint}`;
    const impostor = plugin(await serverNamed('localhost'));
    await expect(authoritySeen(target, impostor)).rejects.toMatchObject(unavailable(/no host.*authority.*serverName/));
    const transport = plugin(await serverNamed('api.test'));
    expect(await authoritySeen(target, transport, { authority: 'api.test:1' })).toBe('api.test:1');
    expect(await authoritySeen(target, transport, { credentials: tls({ ca, serverName: 'api.test' }) })).toBe(
      'api.test',
    );
  });

  test('needs no name without TLS', async () => {
    const { port } = await serve({ handlers });
    expect(await authoritySeen('tunnel:orders', plugin(port), { credentials: insecure() })).toBe('localhost');
  });

  test('goes by each address of a list, or of a resolver that gives no name', async () => {
    const transport = plugin(await serverNamed('api.test'));
    const addresses = ['tunnel:orders', 'tunnel:other.test:1', 'tunnel:api.test:2'];
    expect(await authoritySeen(addresses, transport)).toBe('api.test:2');
    const watch = (_, listener) => listener.onResolved({ endpoints: [{ addresses }] }) ?? {};
    expect(await authoritySeen('fixed:', transport, { resolvers: [{ scheme: 'fixed', watch }] })).toBe('api.test:2');
  });
});

test.each([
  ['orders', 'localhost'],
  ['app.sock', 'localhost'],
  ['//orders', 'localhost'],
  ['api.test:443', 'api.test:443'],
])('a local plugin knows the server at %s as %s', async (endpoint, authority) => {
  const transport = PLUGINS['over a Duplex'](await serverNamed(authority.split(':')[0]), { isLocal: true });
  expect(await authoritySeen(`tunnel:${endpoint}`, transport)).toBe(authority);
});

test("a plugin's authorityOf decides", async () => {
  const authorityOf = (endpoint) => endpoint.split('/')[1];
  const transport = PLUGINS['over a Duplex'](await serverNamed('api.test'), { authorityOf });
  expect(await authoritySeen('tunnel:gate.test:22/api.test', transport)).toBe('api.test');
  await expect(authoritySeen('tunnel:api.test:22', transport)).rejects.toMatchObject(unavailable(/names no host/));
});

test('a Unix socket is localhost, whatever its path looks like', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'switchyard-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const address = `unix://${folder}/api.test:443`;
  await serve({ address, credentials: tls(issue({ names: ['localhost'] })), handlers });
  expect(await authoritySeen(address)).toBe('localhost');
});
