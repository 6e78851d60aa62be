import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, linkSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { duplexPair } from 'node:stream';
import { Code, insecure, tls } from '@switchyard/core';
import { makeCertificates } from '@switchyard/tooling';
import { createDuplexTransport, tcpTransport, unixTransport } from '@switchyard/transport-http2';
import { describe, expect, onTestFinished, test } from 'vitest';
import { dial, expectFourShapes, serve } from './harness.js';

const certificates = makeCertificates();

function socketPath() {
  const folder = mkdtempSync(join(tmpdir(), 'h2-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, 'app.sock');
}

async function expectTlsToWork(options, serverName) {
  const { address } = await serve({ ...options, credentials: tls(certificates.server) });
  const { client } = dial(address, {
    transport: options.transport,
    credentials: tls({ ca: certificates.ca, serverName }),
  });
  await expectFourShapes(client, 100_000);
}

describe('tcp:', () => {
  test.each(['', 'host', ':80', 'host:65536', '::1:80', '[host]:80', 'a b:80'])('refuses the endpoint %j', (text) => {
    expect(() => tcpTransport().validate(text)).toThrow('tcp:host:port');
  });

  test('tells the handler both ends of the connection', async () => {
    const unary = async (_, { peer }) => ({ text: `${peer.address} ${peer.localAddress} ${peer.securityLevel}` });
    const { port } = await serve({ handlers: { unary } });
    const { text } = await dial(`tcp:localhost:${port}`).client.unary({});
    expect(text).toMatch(new RegExp(`^tcp:127.0.0.1:\\d+ tcp:127.0.0.1:${port} none$`));
  });

  test('local() refuses a wildcard bind, and a remote address before dialling it', async () => {
    const advice = /tls\(\).*insecure\(\)/;
    await expect(serve({ address: 'tcp:0.0.0.0:0' })).rejects.toThrow(advice);
    const http2 = { dial: () => expect.unreachable() };
    await expect(dial('tcp:127.0.0.1.test.example:1', { http2 }).client.unary({})).rejects.toThrow(advice);
  });

  test('names the address that is in use', async () => {
    const { address } = await serve();
    await expect(serve({ address })).rejects.toThrow(`${address}: the address is already in use`);
  });

  test('a client that has not greeted is never told to start calls, as closing the listener drops it', async () => {
    const { listener, address, port } = await serve();
    const socket = connect(port, '127.0.0.1').resume();
    await once(socket, 'connect');
    await dial(address).client.unary({});
    await Promise.all([listener.close(), once(socket, 'close')]);
    expect(socket.bytesRead).toBe(0);
  });

  test('a custom dialer is given the address, and TLS runs on its link', async () => {
    const { port } = await serve({ credentials: tls(certificates.server) });
    const dialled = [];
    const http2 = { dial: (address) => dialled.push(address) && connect(port, '127.0.0.1') };
    const { client } = dial('tcp:orders.test.example:443', { http2, credentials: tls({ ca: certificates.ca }) });
    await expectFourShapes(client, 10);
    expect(dialled).toEqual(['tcp:orders.test.example:443']);
  });

  test('a link that opens after its channel has closed is destroyed', async () => {
    const [link] = duplexPair();
    let onDial = () => {};
    const dialling = new Promise((resolve) => {
      onDial = resolve;
    });
    const slowDial = async (_, { signal }) => {
      onDial();
      await once(signal, 'abort');
      return link;
    };
    const { channel, client } = dial('tcp:127.0.0.1:1', { http2: { dial: slowDial } });
    const failure = client.unary({}).catch((error) => error);
    await dialling;
    channel.close();
    await once(link, 'close');
    expect(await failure).toBeInstanceOf(Error);
  });

  test.each([
    [{ streamWindow: 1 }, 'streamWindow'],
    [{ streamWindowBytes: 100 }, 'streamWindowBytes'],
    [{ compressors: [{ name: 'x' }] }, 'compressors[0].compress'],
    [{ proxy: 'socks5://127.0.0.1' }, 'the proxy option'],
  ])('names the bad option in %j', (options, name) => {
    expect(() => tcpTransport(options)).toThrow(name);
  });
});

describe('unix:', () => {
  test('takes every spelling of a path, and removes its file on closing', async () => {
    const path = socketPath();
    const { listener } = await serve({ address: `unix://${path}` });
    await expectFourShapes(dial(`unix:${path}`).client, 1_200_000);
    await expectFourShapes(dial(`unix:${relative('.', path)}`).client, 1);
    await listener.close();
    expect(existsSync(path)).toBe(false);
  });

  test('refuses a path that would be cut short, and a host', () => {
    expect(() => unixTransport().validate(`/${'x'.repeat(120)}`)).toThrow('121 bytes');
    expect(() => unixTransport().validate('//host/path')).toThrow('unix:///absolute/path');
  });

  test('reclaims a socket file that nobody listens on', async () => {
    const path = socketPath();
    const { listener } = await serve({ address: `unix:${path}.old` });
    linkSync(`${path}.old`, path);
    await listener.close();
    const { address } = await serve({ address: `unix:${path}` });
    await expectFourShapes(dial(address).client, 1);
  });

  test('never takes a live socket or an ordinary file', async () => {
    const path = socketPath();
    const { address } = await serve({ address: `unix:${path}` });
    await expect(serve({ address })).rejects.toThrow('already in use');
    await expectFourShapes(dial(address).client, 1);
    writeFileSync(`${path}.txt`, 'precious');
    await expect(serve({ address: `${address}.txt` })).rejects.toThrow('not a socket');
    expect(readFileSync(`${path}.txt`, 'utf8')).toBe('precious');
  });

  test('carries TLS', () => expectTlsToWork({ address: `unix:${socketPath()}` }));
});

describe.runIf(process.platform === 'linux')('unix-abstract:', () => {
  test('binds exactly its name, without padding, as other programs do', async () => {
    const name = randomUUID();
    const { address, listener } = await serve({ address: `unix-abstract:${name}` });
    expect(readFileSync('/proc/net/unix', 'latin1')).toContain(` @${name}\n`);
    await expectFourShapes(dial(address).client, 300_000);
    await expect(serve({ address })).rejects.toThrow('already in use');
    await listener.close();
    await expect(dial(address).client.unary({})).rejects.toThrow('ECONNREFUSED');
  });

  test('carries TLS', () => expectTlsToWork({ address: `unix-abstract:${randomUUID()}` }));
});

describe('a transport made from a Duplex', () => {
  function pairTransport(options) {
    let accept = (link) => link.destroy();
    return createDuplexTransport({
      type: 'pair',
      dial() {
        const [near, far] = duplexPair();
        near.on('close', () => far.destroy());
        far.on('close', () => near.destroy());
        accept(far);
        return near;
      },
      listen(_, onLink) {
        accept = onLink;
        return { close() {} };
      },
      ...options,
    });
  }

  test('carries all four shapes, and shuts down gracefully', async () => {
    const transport = pairTransport({ isLocal: true });
    const { address, server } = await serve({ address: 'pair:a', transport });
    await expectFourShapes(dial(address, { transport }).client, 1_200_000);
    await server.shutdown();
  });

  test('carries TLS', () => expectTlsToWork({ address: 'pair:a', transport: pairTransport() }, 'localhost'));

  test('is not taken for local unless it says so', async () => {
    await expect(serve({ address: 'pair:a', transport: pairTransport() })).rejects.toThrow('insecure()');
  });

  test.each([
    ['throws', () => Promise.reject(new Error('no route')), 'no route'],
    ['returns something else', () => ({}), 'must return a Duplex'],
    ['is left out', undefined, 'not dialled'],
  ])('reports a dial that %s', async (_, failing, text) => {
    const { client } = dial('pair:a', { transport: pairTransport({ dial: failing }), credentials: insecure() });
    const expected = { code: Code.UNAVAILABLE, statusMessage: expect.stringContaining(text) };
    await expect(client.unary({})).rejects.toMatchObject(expected);
  });
});
