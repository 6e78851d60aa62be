import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { connect as connectTcp } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect } from 'node:tls';
import { Code, tls } from '@switchyard/core';
import { makeCertificates } from '@switchyard/tooling';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { dial, serve } from './harness.js';

const ours = makeCertificates();
const strangers = makeCertificates();
const { ca } = ours;
const expired = ours.issue({ names: ['a.test'], commonName: 'late', isExpired: true });
const mutual = { ca, ...ours.server };

async function observed(type, options) {
  const folder = await mkdtemp(join(tmpdir(), 'switchyard-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const path = join(folder, 'app.sock');
  const failures = [];
  const observers = [(event) => event.type === 'connect-failed' && failures.push(event)];
  const served = await serve({ address: type === 'tcp' ? undefined : `unix:${path}`, observers, ...options });
  return { ...served, failures, target: type === 'tcp' ? { host: '127.0.0.1', port: served.port } : { path } };
}

function channelWith(options) {
  const credentials = options && tls(options);
  return ({ address }) => dial(address, { credentials, backoff: { initialMs: 60_000 } }).channel.connect();
}

function socketFrom(open) {
  return ({ target }) => {
    const socket = open(target);
    socket.on('error', () => {}).resume();
    onTestFinished(() => void socket.destroy());
  };
}

describe.each(['tcp', 'unix'])("over %s, the server's observers hear once of", (type) => {
  const offering = (ALPNProtocols) => socketFrom((to) => connect({ ...to, ca, ...ours.client, ALPNProtocols }));
  test.each([
    ['an expired certificate', mutual, channelWith({ ca, ...expired }), /CN=late.*has expired.*CERT_HAS_EXPIRED/],
    ['an untrusted one', mutual, channelWith({ ca, ...strangers.client }), /CN=client.*not trusted/],
    ['a missing one', mutual, channelWith({ ca }), /no certificate/],
    [
      'one that verify refuses',
      { ...mutual, verify: () => new Error('who?\n') },
      channelWith({ ca, ...ours.client }),
      /verify refused.*who\?\\u000a/,
    ],
    ['a client that distrusts it', ours.server, channelWith({ ca: strangers.ca }), /hung up|client closed it/],
    ['plaintext at a TLS port', mutual, channelWith(undefined), /does not speak TLS/],
    ['TLS at a plaintext port', undefined, channelWith({ ca }), /HTTP\/2.*failed/],
    ['another protocol by ALPN', mutual, offering(['http/1.1']), /ALPN/],
    ['no ALPN', mutual, offering(undefined), /ALPN/],
  ])('%s', async (_, options, arrive, message) => {
    const served = await observed(type, { credentials: options && tls(options) });
    arrive(served);
    await vi.waitUntil(() => served.failures.length > 0, { timeout: 10_000, interval: 5 });
    await served.server.close();
    const address = expect.stringMatching(type === 'tcp' ? /^tcp:127\.0\.0\.1:\d+$/ : /^unix:/);
    const status = { code: Code.UNAVAILABLE, message: expect.stringMatching(message) };
    expect(served.failures).toMatchObject([{ owner: { kind: 'server' }, address, status }]);
  });
});

describe.each([
  ['with', tls(ours.server)],
  ['without', undefined],
])('%s TLS', (_, credentials) => {
  test('a client that stays silent is reported', async () => {
    const { target, failures } = await observed('tcp', { credentials, http2: { handshakeTimeoutMs: 20 } });
    await once(connectTcp(target).resume(), 'close');
    expect(failures).toMatchObject([{ status: { message: 'no handshake within 20 ms (handshakeTimeoutMs)' } }]);
  });

  test('a probe of the port, a good client and a handshake that closing cuts short are not', async () => {
    const { server, address, target, failures } = await observed('tcp', { credentials });
    await once(connectTcp(target).resume().end(), 'close');
    const unfinished = connectTcp(target).on('error', () => {});
    await dial(address, { credentials: credentials && tls({ ca }) }).client.unary({});
    await Promise.all([server.close(), new Promise((resolve) => unfinished.resume().on('close', resolve))]);
    expect(failures).toEqual([]);
  });
});
