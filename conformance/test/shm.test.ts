import { shmTransport } from '@switchyard/transport-shm';
import { describe } from 'vitest';
import { testCases } from './register.js';

let names = 0;

describe.runIf(process.platform === 'linux')('shm', () => {
  testCases({ provider: shmTransport(), address: () => `shm:conformance-${process.pid}-${++names}` });
});
