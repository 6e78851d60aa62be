// The whole suite again, on other forms of the transports that the files beside this one test.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { relaySocket } from '@switchyard/conformance';
import { tls } from '@switchyard/core';
import { unixTransport } from '@switchyard/transport-http2';
import { inprocTransport } from '@switchyard/transport-inproc';
import { afterAll, describe } from 'vitest';
import { selfSigned } from '../src/harness/certificate.js';
import { testCases } from './register.js';
import { tcp } from './tcp.js';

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

describe.each(['reference', 'serialize'])('inproc in %s mode', (mode) => {
  let names = 0;
  testCases({ provider: inprocTransport({ mode }), address: () => `inproc:conformance-${++names}` });
});
