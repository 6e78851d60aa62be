import { refuseTls, type TransportProvider } from '@switchyard/core';
import { socketPathOf } from './address.js';
import { ShmConnection } from './connection.js';
import { dial } from './handshake/dial.js';
import type { Host } from './handshake/host.js';
import { listen } from './listener.js';
import { readOptions, type ShmOptions } from './options.js';
import { MappingBudget } from './system/budget.js';
import { checkPlatform } from './system/libc.js';

/** Serves `shm:name` and `shm:/path`: memory shared between the processes or worker threads of one Linux machine. */
export function shmTransport(options: ShmOptions = {}): TransportProvider {
  const settings = readOptions(options);
  const host: Host = { settings, budget: new MappingBudget(settings.maxMappedBytes) };
  return {
    type: 'shm',
    capabilities: { bytes: true, ping: true },
    isLocal: () => true,
    validate(endpoint) {
      socketPathOf(endpoint);
    },
    connect({ endpoint, credentials, pool }, events) {
      refuseTls(credentials, 'shm');
      checkPlatform(endpoint);
      const connection = new ShmConnection(`shm:${endpoint}`, pool, events);
      connection.dial((signal) => dial(endpoint, host, signal));
      return connection;
    },
    async listen(listenOptions, accept) {
      refuseTls(listenOptions.credentials, 'shm');
      checkPlatform(listenOptions.endpoint);
      return listen(listenOptions, host, accept);
    },
  };
}
