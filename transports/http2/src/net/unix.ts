import { lstat, unlink } from 'node:fs/promises';
import type { TransportProvider } from '@switchyard/core';
import { connectSocket } from '@switchyard/core/net';
import { type Http2Options, settingsFrom } from '../options.js';
import type { Carrier } from './carrier.js';
import { createProvider } from './provider.js';
import { connectLink, listenForLinks } from './sockets.js';

/** The size of `sun_path`, less its final zero. Node would cut a longer path short without a word. */
const MAX_PATH_BYTES = process.platform === 'linux' ? 107 : 103;

/** Serves and dials `unix:relative/path`, `unix:/absolute/path` and `unix:///absolute/path`. */
export function unixTransport(options?: Http2Options): TransportProvider {
  const carrier: Carrier = {
    type: 'unix',
    securityLevel: 'privacy',
    validate: pathOf,
    authorityOf: () => undefined,
    isLocal: () => true,
    dial: (endpoint, { signal }, credentials) => connectLink({ path: pathOf(endpoint) }, credentials, signal),
    async listen(endpoint, accept, credentials) {
      const path = pathOf(endpoint);
      await removeIfStale(path);
      const server = await listenForLinks({ path }, `unix:${endpoint}`, credentials, accept);
      return { close: () => server.close() };
    },
  };
  return createProvider(carrier, settingsFrom(options));
}

function pathOf(endpoint: string): string {
  const path = endpoint.replace(/^\/\/(?=\/)/, '');
  if (path === '' || path.includes('\0') || /^\/\/(?!\/)/.test(endpoint)) {
    throw new TypeError('write it as unix:relative/path, unix:/absolute/path or unix:///absolute/path');
  }
  const size = Buffer.byteLength(path);
  if (size > MAX_PATH_BYTES) {
    throw new TypeError(`the path is ${size} bytes, and a Unix socket's can have ${MAX_PATH_BYTES}; use a shorter one`);
  }
  // Node takes a path that reads as a number for a port.
  return Number.isNaN(Number(path)) ? path : `./${path}`;
}

/** Removes a socket file that a dead server left behind. Anything else stays, and makes listening fail. */
async function removeIfStale(path: string): Promise<void> {
  const inspect = () => lstat(path).catch(() => undefined);
  const found = await inspect();
  if (found === undefined) return;
  if (!found.isSocket()) {
    const message = `Cannot listen on unix:${path}: the path is in use by a file that is not a socket; move it, or choose another`;
    throw Object.assign(new Error(message), { code: 'EADDRINUSE' });
  }
  try {
    // A Unix socket connects at once or not at all, so this needs no time limit.
    (await connectSocket({ path })).destroy();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ECONNREFUSED') return;
    // Another server may have reclaimed the path in the meantime.
    const now = await inspect();
    if (now?.ino === found.ino && now.ctimeMs === found.ctimeMs) await unlink(path).catch(() => {});
  }
}
