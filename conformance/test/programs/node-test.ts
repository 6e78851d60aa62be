import { test } from 'node:test';
import { conformanceCases } from '@switchyard/conformance';
import { inprocTransport } from '@switchyard/transport-inproc';

let count = 0;
const subject = { provider: inprocTransport(), address: () => `inproc:test-${++count}` };
for (const { name, skip, run } of conformanceCases(subject)) test(name, { skip }, run);
