import { inprocTransport } from '@switchyard/transport-inproc';
import { testCases } from './register.js';

let names = 0;

testCases({ provider: inprocTransport({ mode: 'clone' }), address: () => `inproc:conformance-${++names}` });
