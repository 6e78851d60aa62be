import type { TransportProvider } from '@switchyard/core';
import { type Http2Options, settingsFrom } from '../options.js';
import type { Carrier } from './carrier.js';
import { createProvider } from './provider.js';
import { connectSocket, listenOn } from './sockets.js';

const MAX_NAME_BYTES = 107;

/** Serves and dials `unix-abstract:name`, a Linux socket that has no file. */
export function unixAbstractTransport(options?: Http2Options): TransportProvider {
  const carrier: Carrier = {
    type: 'unix-abstract',
    securityLevel: 'privacy',
    validate(name) {
      if (name !== '' && Buffer.byteLength(name) <= MAX_NAME_BYTES) return;
      throw new TypeError(`write it as unix-abstract:name, with a name of 1 to ${MAX_NAME_BYTES} bytes`);
    },
    isLocal: () => true,
    dial: (name, { signal }, { kind }) => connectSocket({ path: pathOf(name) }, kind !== 'tls', signal),
    async listen(name, accept, credentials) {
      const server = await listenOn({ path: pathOf(name) }, `unix-abstract:${name}`, credentials, accept);
      return { close: () => server.close() };
    },
  };
  return createProvider(carrier, settingsFrom(options));
}

function pathOf(name: string): string {
  if (process.platform !== 'linux') throw new Error('unix-abstract: addresses exist only on Linux; use unix: here');
  return `\0${name}`;
}
