import { describe } from 'vitest';
import { QUEUEING, testCases } from '../../../conformance/test/register.js';
import provider, { conformance, http3Transport } from '../src/index.js';

describe('h3', () => testCases({ ...conformance, provider }));

describe('h3 with one stream at a time', () => {
  testCases({ ...conformance, provider: http3Transport({ maxConcurrentStreams: 1 }) }, QUEUEING);
});
