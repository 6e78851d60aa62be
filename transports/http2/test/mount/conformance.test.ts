import { once } from 'node:events';
import { createServer } from 'node:http2';
import { Server } from 'node:net';
import { conformanceCases, relaySocket } from '@switchyard/conformance';
import { refuseTls } from '@switchyard/core';
import { compressorsWith } from '@switchyard/protocol/node';
import { test } from 'vitest';
import { tcpTransport } from '../../src/index.js';
import { MountedConnection } from '../../src/mount/connection.js';

const tcp = tcpTransport();
const targetOf = (address) => ({ host: '127.0.0.1', port: Number(address.split(':').at(-1)) });

/** Our client against a mount. The suite looks at idle connections, so these are made with the session, not its first call. */
const provider = {
  ...tcp,
  async listen({ endpoint, credentials, limits, pool }, accept) {
    refuseTls(credentials, 'tcp');
    const settings = { limits, pool, compressors: compressorsWith(), maxBufferedBytes: 2 ** 30 };
    const connections = new WeakMap();
    const host = createServer({ settings: { maxHeaderListSize: 2 ** 20 } });
    host.on('session', (session) => {
      connections.set(session, new MountedConnection(session, settings));
      connections.get(session).offer(accept);
    });
    host.on('request', ({ stream, rawHeaders }) => connections.get(stream.session).receiveRequest(stream, rawHeaders));
    await once(host.listen(targetOf(endpoint)), 'listening');
    // From Node 24 on, the host's own close() also drains its sessions, which a listener must leave alone.
    const close = async () => void Server.prototype.close.call(host);
    return { address: `tcp:127.0.0.1:${host.address().port}`, close };
  },
};

const subject = {
  provider,
  address: () => 'tcp:127.0.0.1:0',
  relay: (address) => relaySocket(targetOf(address), (port) => `tcp:127.0.0.1:${port}`),
};

/** What node:http2 decides for itself. docs/mounting.md states its limits. */
const HOST_LIMITS = {
  'credentials-local': 'the host chooses where it listens',
  'abort-storm': 'node:http2 drops a client after 1,000 quick resets',
  'limit-metadata-raised': 'node:http2 sends no header block over 64 KiB',
};

for (const { name, title, skip, run } of conformanceCases(subject, { timeoutMs: 20_000 })) {
  const reason = skip || HOST_LIMITS[name];
  test(`${name}: ${title}`, (context) => (reason ? context.skip(reason) : run()));
}
