import { relaySocket } from '@switchyard/conformance';
import { testCases } from '../../../conformance/test/register.js';
// Loaded here, since the first listener would otherwise be timed while it loads.
import '../src/node/listen.js';
import { webTransport } from '../src/index.js';

const subject = {
  provider: webTransport(),
  address: () => 'web:http://127.0.0.1:0/rpc',
  malformedAddress: 'web:127.0.0.1:80',
  clientStreams: false,
  connections: false,
  relay: (address) =>
    relaySocket(
      { host: '127.0.0.1', port: Number(new URL(address.slice('web:'.length)).port) },
      (port) => `web:http://127.0.0.1:${port}/rpc`,
    ),
};

// That one opens a thousand sockets, which is slow. `switchyard conformance web` runs it.
const leftOut = ['load-parallel'];
// From Node 22 on, `fetch` itself hangs while `setImmediate` is faked. docs/testing.md says so.
if (Number.parseInt(process.versions.node, 10) >= 22) leftOut.push('clock-stopped');
testCases(subject, RegExp(`^(?!(?:${leftOut.join('|')})$)`));
