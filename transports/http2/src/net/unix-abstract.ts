import { Socket } from 'node:net';
import type { TransportProvider } from '@switchyard/core';
import { listenFailure } from '@switchyard/core/net';
import { type Http2Options, settingsFrom } from '../options.js';
import { NODE_PADS_NAMES, openAbstractSocket } from './abstract-socket.js';
import type { Carrier } from './carrier.js';
import { createProvider } from './provider.js';
import { createSocket } from './read-buffer.js';
import { connectLink, listenForLinks } from './sockets.js';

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
    authorityOf: () => undefined,
    isLocal: () => true,
    async dial(name, { signal }, credentials) {
      const path = pathOf(name);
      if (!NODE_PADS_NAMES) return connectLink({ path }, credentials, signal);
      const options = { fd: await openAbstractSocket('connect', name), readable: true, writable: true };
      return credentials.kind === 'tls' ? new Socket(options) : createSocket(options);
    },
    async listen(name, accept, credentials) {
      const address = `unix-abstract:${name}`;
      const path = pathOf(name);
      const fail = (cause: unknown): never => {
        throw listenFailure(address, cause);
      };
      const target = NODE_PADS_NAMES ? { fd: await openAbstractSocket('bind', name).catch(fail) } : { path };
      const server = await listenForLinks(target, address, credentials, accept);
      return { close: () => server.close() };
    },
  };
  return createProvider(carrier, settingsFrom(options));
}

function pathOf(name: string): string {
  if (process.platform !== 'linux') throw new Error('unix-abstract: addresses exist only on Linux; use unix: here');
  return `\0${name}`;
}
