import dns from 'node:dns';
import { once } from 'node:events';
import { createServer, Server } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { dial, serve } from './harness.js';

const [FIRST, SECOND] = ['127.0.0.1', '127.0.0.2'];

function localhostIs(...ips) {
  const { lookup } = dns;
  const found = ips.map((address) => ({ address, family: address.includes(':') ? 6 : 4 }));
  const spy = vi.spyOn(dns, 'lookup').mockImplementation((host, options, done) => {
    if (host !== 'localhost') lookup(host, options, done);
    else done(null, found);
  });
  onTestFinished(() => spy.mockRestore());
}

/** Makes the next attempt to listen on `host` fail with `code`. */
function failOnce(host, code) {
  const { listen } = Server.prototype;
  const spy = vi.spyOn(Server.prototype, 'listen').mockImplementation(function (target) {
    if (target.host !== host) return listen.call(this, target);
    spy.mockRestore();
    queueMicrotask(() => this.emit('error', Object.assign(new Error(code), { code })));
    return this;
  });
  onTestFinished(() => spy.mockRestore());
}

async function occupy(host, port) {
  const server = createServer();
  onTestFinished(() => void server.close());
  await once(server.listen(port, host), 'listening');
  return server.address().port;
}

const call = (ip, port) => dial(`tcp:${ip}:${port}`).client.unary({});

test('every address of a name is bound, on one port, and closing frees them all', async () => {
  localhostIs(FIRST, SECOND, FIRST);
  const { address, port, listener } = await serve({ address: 'localhost:0' });
  expect(address).toBe(`tcp:localhost:${port}`);
  for (const ip of [FIRST, SECOND]) await call(ip, port);
  await listener.close();
  for (const ip of [FIRST, SECOND]) await expect(call(ip, port)).rejects.toThrow('ECONNREFUSED');
});

test.each(['EAFNOSUPPORT', 'EADDRNOTAVAIL'])(
  'an address that gives %s is skipped, unless it is alone',
  async (code) => {
    localhostIs('::1', FIRST);
    failOnce('::1', code);
    await call(FIRST, (await serve({ address: 'localhost:0' })).port);
    failOnce('::1', code);
    await expect(serve({ address: 'tcp:[::1]:0' })).rejects.toMatchObject({ code });
  },
);

test('a port that is taken on one address leaves none bound', async () => {
  localhostIs(FIRST, SECOND);
  const port = await occupy(SECOND, 0);
  await expect(serve({ address: `localhost:${port}` })).rejects.toThrow('already in use');
  await expect(call(FIRST, port)).rejects.toThrow('ECONNREFUSED');
});

test('port 0 is chosen again if it is taken on a later address', async () => {
  localhostIs(FIRST, SECOND);
  failOnce(SECOND, 'EADDRINUSE');
  await call(SECOND, (await serve({ address: 'localhost:0' })).port);
});

test('local() credentials bind no address beyond loopback', async () => {
  localhostIs('192.0.2.9');
  await expect(serve({ address: 'localhost:0' })).rejects.toThrow('has no loopback address');
});
