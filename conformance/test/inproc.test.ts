import { inprocTransport } from '@switchyard/transport-inproc';
import { describe } from 'vitest';
import { testCases } from './register.js';

let names = 0;

describe.each(['clone', 'reference', 'serialize'])('inproc in %s mode', (mode) => {
  testCases({ provider: inprocTransport({ mode }), address: () => `inproc:conformance-${++names}` });
});
