import { refuseTls, type TransportProvider } from '@switchyard/core';
import { holdProcess, sharedAcrossCopies } from '@switchyard/core/internal';
import { type Binding, InprocConnection } from './connection.js';
import { type InprocOptions, parseMode } from './options.js';

/** The transport for `inproc:name`: a client and a server in the same thread, with no socket between them. */
export function inprocTransport(options: InprocOptions = {}): TransportProvider {
  const mode = parseMode(options);
  const bindings = sharedAcrossCopies('inproc.bindings.v1', () => new Map<string, Binding>());
  return {
    type: 'inproc',
    capabilities: { bytes: true, objects: mode !== 'serialize', references: mode === 'reference', ping: true },
    isLocal: () => true,

    validate(name) {
      if (!/^[^\s\p{Cc}]+$/u.test(name)) throw new TypeError('give a name without spaces, as in "inproc:orders"');
    },

    connect({ endpoint, credentials }, events) {
      refuseTls(credentials, 'inproc');
      const connection = new InprocConnection(`inproc:${endpoint}`, mode, events);
      connection.dial(() => bindings.get(endpoint));
      return connection;
    },

    async listen({ endpoint, credentials, limits }, accept) {
      refuseTls(credentials, 'inproc');
      const address = `inproc:${endpoint}`;
      if (bindings.has(endpoint)) {
        const message = `The address ${address} is already in use: close its listener or choose another name`;
        throw Object.assign(new Error(message), { code: 'EADDRINUSE' });
      }
      const binding = { accept, limits };
      bindings.set(endpoint, binding);
      const processHold = holdProcess();
      return {
        address,
        async close() {
          processHold.cancel();
          if (bindings.get(endpoint) === binding) bindings.delete(endpoint);
        },
      };
    },
  };
}
