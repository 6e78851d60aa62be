// A transport like fetch, whose calls start only when their one request is complete.
import { conformanceCases } from '@switchyard/conformance';
import { Code } from '@switchyard/core';
import { expect, test } from 'vitest';
import { testCases } from './register.js';
import { tamper } from './tamper.js';

const NO_STREAMS = { code: Code.UNIMPLEMENTED, message: 'a call has exactly one request' };

const provider = tamper({
  stream(stream, side) {
    if (side === 'server') return {};
    let requests = 0;
    return {
      write(...message) {
        if (requests++ === 0) return stream.write(...message);
        queueMicrotask(() => stream.cancel(NO_STREAMS));
        return true;
      },
      halfClose: () => (requests === 0 ? stream.cancel(NO_STREAMS) : stream.halfClose()),
    };
  },
  connection(connection, side) {
    if (side === 'server') return {};
    return {
      openStream(...args) {
        const stream = connection.openStream(...args);
        const { halfClose } = stream;
        let isComplete = false;
        queueMicrotask(() => queueMicrotask(() => isComplete || stream.cancel(NO_STREAMS)));
        const complete = () => {
          isComplete = true;
          halfClose();
        };
        return new Proxy(stream, { get: (_, name) => (name === 'halfClose' ? complete : stream[name]) });
      },
    };
  },
});

let names = 0;
const subject = { provider, address: () => `inproc:one-request-${++names}`, clientStreams: false };

testCases(subject);

test('most cases still run, and each of the others says why it does not', () => {
  const skipped = conformanceCases(subject).filter(({ skip }) => skip === 'the subject has no client streams');
  expect(skipped.map(({ name }) => name)).toContain('flow-duplex');
  expect(skipped.length).toBeLessThan(conformanceCases(subject).length / 2);
});
