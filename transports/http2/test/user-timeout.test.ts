import { readdirSync } from 'node:fs';
import { tls } from '@switchyard/core';
import { makeCertificates } from '@switchyard/tooling';
import koffi from 'koffi';
import { expect, test } from 'vitest';
import { dial, serve } from './harness.js';

const { ca, server } = makeCertificates();

/** TCP_USER_TIMEOUT, as the kernel has it for this process's two ends of the connection to a port. */
function userTimeouts(port) {
  const libc = koffi.load(null);
  const getsockopt = libc.func('int getsockopt(int, int, int, void *, void *)');
  const getpeername = libc.func('int getpeername(int, void *, void *)');
  const getsockname = libc.func('int getsockname(int, void *, void *)');
  const portBy = (get, fd) => {
    const address = Buffer.alloc(16);
    return get(fd, address, Uint32Array.of(16)) === 0 ? address.readUInt16BE(2) : undefined;
  };
  const found = {};
  for (const fd of readdirSync('/proc/self/fd').map(Number)) {
    const value = Int32Array.of(-1);
    if (getsockopt(fd, 6, 18, value, Uint32Array.of(4)) !== 0) continue;
    const remotePort = portBy(getpeername, fd);
    if (remotePort === port) found.client = value[0];
    else if (remotePort !== undefined && portBy(getsockname, fd) === port) found.server = value[0];
  }
  return found;
}

const within = (timeoutMs) => ({ keepalive: { intervalMs: 60_000, timeoutMs } });

test.runIf(process.platform === 'linux').each([
  ['is the keepalive timeout', within(1234), within(undefined), { server: 1234, client: 20_000 }],
  [
    'is set under TLS',
    { ...within(1234), credentials: tls(server) },
    { ...within(4320.5), credentials: tls({ ca }) },
    { server: 1234, client: 4321 },
  ],
  ['is left alone without keepalive', {}, {}, { server: 0, client: 0 }],
  ['is left alone by an endless timeout', within(Infinity), within(2 ** 32 + 1), { server: 0, client: 0 }],
])('TCP_USER_TIMEOUT %s', async (_, serverOptions, channelOptions, expected) => {
  const { address, port } = await serve(serverOptions);
  await dial(address, channelOptions).client.unary({});
  expect(userTimeouts(port)).toEqual(expected);
});
