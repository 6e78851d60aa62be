import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect } from 'node:tls';
import { Code, tls } from '@switchyard/core';
import { makeCertificates } from '@switchyard/tooling';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { dial, serve } from './harness.js';
import { PREFACE, settings } from './wire/frames.js';

const ours = makeCertificates();
const strangers = makeCertificates();
const { ca } = ours;
const ORDERS = 'spiffe://shop.test/orders';
const handlers = { unary: (_, { peer }) => ({ text: peer.certificate?.subject }) };
const unavailable = (text = /./) => ({ code: Code.UNAVAILABLE, statusMessage: expect.stringMatching(text) });

async function call(serverOptions, clientOptions, channelOptions) {
  const { address } = await serve({ credentials: tls(serverOptions), handlers });
  return dial(address, { credentials: tls(clientOptions), ...channelOptions }).client.unary({});
}

async function temporaryPath(name) {
  const folder = await mkdtemp(join(tmpdir(), 'switchyard-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  return join(folder, name);
}

/** Each makes a call in which one side, with these options, judges the other's identity. */
const SIDES = {
  client: (options, identity) => call(identity, options),
  server: (options, identity) => call({ ...ours.server, ...options }, { ca, ...identity }),
};

describe.each(Object.entries(SIDES))('a %s', (_, judge) => {
  const orders = ours.issue({ names: [ORDERS] });

  test.each([
    ['nothing', () => {}],
    ['true', () => true],
    ['a promise of true', () => new Promise((resolve) => setImmediate(resolve, true))],
  ])('accepts a certificate that names only a URI, if verify returns %s', async (_, verdict) => {
    const verify = vi.fn(verdict);
    await judge({ ca, verify }, orders);
    expect(verify.mock.calls.map(([certificate]) => certificate.subjectAltName)).toEqual([`URI:${ORDERS}`]);
  });

  test.each([
    ['returns false', () => false],
    ['returns null', () => null],
    ['returns text', () => 'not the orders service'],
    ['returns an Error', () => new Error('no')],
    ['throws', () => JSON.parse('')],
    ['resolves to false', async () => false],
    ['rejects with nothing', () => Promise.reject()],
  ])('refuses a good certificate if verify %s', async (_, verify) => {
    await expect(judge({ ca, verify }, ours.server)).rejects.toMatchObject(unavailable());
  });

  test.each([
    ['a stranger', strangers.issue({ names: [ORDERS] })],
    ['an expired certificate', ours.issue({ names: [ORDERS], isExpired: true })],
  ])('refuses %s before it asks verify', async (_, identity) => {
    const verify = vi.fn();
    await expect(judge({ ca, verify }, identity)).rejects.toMatchObject(unavailable());
    expect(verify).not.toHaveBeenCalled();
  });

  test('trusts an intermediate or a leaf in ca, and nothing beside it', async () => {
    const names = ['127.0.0.1'];
    const middle = ours.intermediate();
    const identity = middle.issue({ names });
    await judge({ ca: middle.ca }, identity);
    await expect(judge({ ca: middle.ca }, ours.intermediate().issue({ names }))).rejects.toMatchObject(unavailable());
    const leaf = new X509Certificate(identity.cert).toString();
    await judge({ ca: leaf }, identity);
    await expect(judge({ ca: leaf }, middle.issue({ names }))).rejects.toMatchObject(unavailable());
    const expired = middle.issue({ names, isExpired: true });
    await expect(judge({ ca: expired.cert }, expired)).rejects.toMatchObject(unavailable());
  });

  test('trusts a TRUSTED CERTIFICATE, and takes a key and a chain from one file', async () => {
    const { cert, key } = ours.intermediate().issue({ names: ['127.0.0.1'] });
    const file = `Bag Attributes\n${key}subject=leaf\n${cert}`;
    await judge({ ca: ca.replaceAll('CERTIFICATE', 'TRUSTED CERTIFICATE') }, { cert: file, key: file });
  });
});

test('verify is told the name that was dialled, and its reason reaches the caller', async () => {
  const names = [];
  const verify = (_, name) => void names.push(name);
  await call({ ca, ...ours.server, verify }, { ca, ...ours.client, verify }, { authority: 'api.test:1' });
  expect(names).toEqual(['api.test', 'api.test']);
  const refusal = call(ours.server, { ca, verify: () => new Error('not the orders service') });
  await expect(refusal).rejects.toMatchObject(unavailable(/verify refused .*CN=localhost.*not the orders service/));
});

test('a verify that never answers uses up the time for the handshake, on either side', async () => {
  const verify = () => new Promise(() => {});
  const late = call(ours.server, { ca, verify }, { connectTimeoutMs: 100 });
  await expect(late).rejects.toMatchObject(unavailable(/connectTimeoutMs/));
  const http2 = { handshakeTimeoutMs: 100 };
  const { address } = await serve({ credentials: tls({ ca, ...ours.server, verify }), http2 });
  const { client } = dial(address, { credentials: tls({ ca, ...ours.client }) });
  await expect(client.unary({})).rejects.toMatchObject(unavailable());
});

test.each(['TLSv1.2', 'TLSv1.3'])('a resumed session of %s is verified again', async (maxVersion) => {
  const verify = vi.fn().mockReturnValueOnce(true).mockReturnValue(false);
  const { port } = await serve({ credentials: tls({ ca, ...ours.server, verify }) });
  const greet = (options) => {
    const socket = connect({ host: '127.0.0.1', port, ca, maxVersion, ALPNProtocols: ['h2'], ...options });
    onTestFinished(() => void socket.destroy());
    socket.on('error', () => {}).write(Buffer.concat([PREFACE, settings()]));
    return socket;
  };
  const first = greet(ours.client);
  const [[session]] = await Promise.all([once(first, 'session'), once(first, 'data')]);

  const second = greet({ session });
  const received = [];
  const closed = new Promise((resolve) => second.on('data', (chunk) => received.push(chunk)).on('close', resolve));
  await once(second, 'secureConnect');
  expect(second.isSessionReused()).toBe(true);
  await closed;
  expect([received, verify.mock.calls[1][0].subject]).toEqual([[], 'CN=client']);
});

test('update changes verify for new connections', async () => {
  const credentials = tls({ ca, ...ours.server, verify: () => false });
  const { address } = await serve({ credentials });
  const callAgain = () => dial(address, { credentials: tls({ ca, ...ours.client }) }).client.unary({});
  credentials.update(ours.server);
  await expect(callAgain()).rejects.toMatchObject(unavailable());
  credentials.update({ verify: () => true });
  await callAgain();
});

test('a server refuses a verify that it would never call', async () => {
  const options = { ...ours.server, verify() {} };
  await expect(serve({ credentials: tls(options) })).rejects.toThrow('tls({ ca })');
  await expect(serve({ credentials: tls({ ...options, ca, clientCertificate: 'none' }) })).rejects.toThrow('never');
});

test('clients that shake hands together over a Unix socket each keep their own identity', async () => {
  const address = `unix:${await temporaryPath('app.sock')}`;
  await serve({ address, credentials: tls({ ca, ...ours.server }), handlers });
  const callAs = (n) => {
    const identity = (n % 3 === 0 ? strangers : ours).issue({ names: [ORDERS], commonName: `c${n}` });
    const reply = dial(address, { credentials: tls({ ca, ...identity }) }).client.unary({});
    return reply.then(({ text }) => text).catch(() => 'refused');
  };
  for (let round = 0; round < 2; round++) {
    expect(await Promise.all([0, 1, 2, 3, 4].map(callAs))).toEqual(['refused', 'CN=c1', 'CN=c2', 'refused', 'CN=c4']);
  }
});

test('a pfx is an identity on either side, and the authorities in it are not trusted', async () => {
  const file = new URL('../../../packages/core/test/pkcs12/aes.p12', import.meta.url);
  const identity = { pfx: readFileSync(file), passphrase: 'sésame' };
  const root = String(tls(identity).options.cert).split(/(?=-----BEGIN)/)[2];
  const [trusting, wary] = [root, ca].map((ca) => ({ ca, ...identity }));
  expect((await call(trusting, trusting)).text).toBe('CN=leaf');
  await expect(call(wary, trusting)).rejects.toMatchObject(unavailable());
  await expect(call(trusting, wary)).rejects.toMatchObject(unavailable(/tls\(\{ ca \}\)/));
});

test("GRPC_DEFAULT_SSL_ROOTS_FILE_PATH gives a client's default roots, and not a server's", async () => {
  const path = await temporaryPath('roots.pem');
  vi.stubEnv('GRPC_DEFAULT_SSL_ROOTS_FILE_PATH', path);
  onTestFinished(() => void vi.unstubAllEnvs());
  await expect(call(ours.server, {})).rejects.toMatchObject(unavailable(/ROOTS_FILE_PATH names .*roots.pem.*ENOENT/));
  await writeFile(path, Buffer.from(`\ufeff# ours\r\n${ca}`, 'utf16le'));
  await call(ours.server, {});
  await expect(call(ours.server, { ca: strangers.ca })).rejects.toMatchObject(unavailable());
});
