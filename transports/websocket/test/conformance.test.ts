import { relaySocket } from '@switchyard/conformance';
import { tls } from '@switchyard/core';
import { describe } from 'vitest';
import { selfSigned } from '../../../conformance/src/harness/certificate.js';
import { testCases } from '../../../conformance/test/register.js';
import { wssTransport, wsTransport } from '../src/index.js';

const fixture = (scheme) => ({
  address: () => `${scheme}://127.0.0.1:0/rpc`,
  malformedAddress: `${scheme}:127.0.0.1:80`,
  relay: (address) =>
    relaySocket(
      { host: '127.0.0.1', port: Number(new URL(address).port) },
      (port) => `${scheme}://127.0.0.1:${port}/rpc`,
    ),
});

describe('ws', () => testCases({ provider: wsTransport(), ...fixture('ws') }));

describe('wss', () => {
  const identity = selfSigned();
  const credentials = { client: tls({ ca: identity.cert }), server: tls(identity) };
  testCases(
    { provider: wssTransport(), credentials, ...fixture('wss') },
    /^(listen|credentials|life|fault|drain)-|stalled|clock/,
  );
});
