import { afterAll, describe } from 'vitest';
import { testCases } from '../../../conformance/test/register.js';
import { workerTransport } from '../src/index.js';

let names = 0;
const address = () => `worker:conformance-${++names}`;

describe('by name', () => testCases({ provider: workerTransport(), address }));

describe('through a port', () => {
  const { port1, port2 } = new MessageChannel();
  afterAll(() => port1.close());
  const provider = { ...workerTransport({ port: port1 }), listen: workerTransport({ port: port2 }).listen };
  testCases({ provider, address }, /^(listen|credentials|life|fault|drain|close|clock)-|message-sizes/);
});
