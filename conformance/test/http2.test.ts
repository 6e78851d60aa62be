import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { relaySocket } from '@switchyard/conformance';
import { tls } from '@switchyard/core';
import { tcpTransport, unixTransport } from '@switchyard/transport-http2';
import { afterAll, describe } from 'vitest';
import { selfSigned } from '../src/harness/certificate.js';
import { QUEUEING, SQUEEZED, testCases } from './register.js';

const tcp = {
  provider: tcpTransport(),
  address: () => 'tcp:127.0.0.1:0',
  malformedAddress: 'tcp:127.0.0.1:99999',
  relay: (address) =>
    relaySocket({ host: '127.0.0.1', port: Number(address.split(':').at(-1)) }, (port) => `tcp:127.0.0.1:${port}`),
};

describe('tcp', () => testCases(tcp));

describe('tcp with the smallest windows', () => {
  testCases({ ...tcp, provider: tcpTransport({ streamWindowBytes: 65_535 }) }, SQUEEZED);
});

describe.each([1, 256])('tcp with %i streams at a time', (maxConcurrentStreams) => {
  testCases({ ...tcp, provider: tcpTransport({ maxConcurrentStreams }) }, QUEUEING);
});

describe('tcp with TLS', () => {
  const identity = selfSigned();
  const credentials = { client: tls({ ca: identity.cert, serverName: 'localhost' }), server: tls(identity) };
  testCases({ ...tcp, credentials });
});

describe('unix', () => {
  const folder = mkdtempSync(join(tmpdir(), 'conformance-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  let names = 0;
  testCases({
    provider: unixTransport(),
    address: () => `unix:${join(folder, `${++names}.sock`)}`,
    relay: (address) => relaySocket({ path: address.slice('unix:'.length) }, (path) => `unix:${path}`),
  });
});
