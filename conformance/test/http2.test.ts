import { tcpTransport } from '@switchyard/transport-http2';
import { describe } from 'vitest';
import { QUEUEING, SQUEEZED, testCases } from './register.js';
import { tcp } from './tcp.js';

describe('tcp', () => testCases(tcp));

describe('tcp with the smallest windows', () => {
  testCases({ ...tcp, provider: tcpTransport({ streamWindowBytes: 65_535 }) }, SQUEEZED);
});

describe.each([1, 256])('tcp with %i streams at a time', (maxConcurrentStreams) => {
  testCases({ ...tcp, provider: tcpTransport({ maxConcurrentStreams }) }, QUEUEING);
});
