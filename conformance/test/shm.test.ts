import { shmTransport } from '@switchyard/transport-shm';
import { describe } from 'vitest';
import { QUEUEING, SQUEEZED, testCases } from './register.js';

let names = 0;

function subject(options = {}) {
  return { provider: shmTransport(options), address: () => `shm:conformance-${process.pid}-${++names}` };
}

describe.runIf(process.platform === 'linux')('shm', () => {
  testCases(subject());

  describe('with small rings, no areas and no polling', () => {
    testCases(subject({ ringBytes: 16_384, areaBytes: 0, pollMicros: 0 }), SQUEEZED);
  });

  describe.each([1, 256])('with %i streams at a time', (maxConcurrentStreams) => {
    testCases(subject({ maxConcurrentStreams }), QUEUEING);
  });
});
