import { conformanceCases } from '@switchyard/grpc/conformance';
import { test } from 'vitest';
import provider from '../../src/transports/queue.js';

let count = 0;
const subject = { provider, address: () => `queue:test-${++count}` };
for (const { name, skip, run } of conformanceCases(subject)) test(name, { skip: Boolean(skip) }, run);
