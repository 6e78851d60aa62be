import { AsyncResource } from 'node:async_hooks';
import { ConformanceError, conformanceCases } from '@switchyard/conformance';
import { ChunkBuffer, Code, local, Metadata } from '@switchyard/core';
import { expect, onTestFinished, test } from 'vitest';
import { tamper } from './tamper.js';

let names = 0;
const remembered = [];
let firstScope: AsyncResource;

function runCase(name, hooks, timeoutMs) {
  const subject = { provider: tamper(hooks), address: () => `inproc:broken-${++names}` };
  return conformanceCases(subject, { timeoutMs })
    .find((testCase) => testCase.name === name)
    .run();
}

/** Keeps the latest message back, until `flush` or the next message. */
function holdingBack(stream) {
  let held: unknown[] | undefined;
  const flush = () => held && stream.write(...held);
  const write = (...message) => {
    flush();
    held = message;
    return true;
  };
  return { flush, write };
}

// What is wrong, the case that catches it, the rule that the failure names, and the fault itself.
const BROKEN = [
  [
    'swaps pairs of messages',
    'message-sequence',
    'messages',
    {
      stream(stream) {
        let held: unknown[] | undefined;
        const write = (...message) => {
          if (held) [message, held].map((each) => stream.write(...each));
          held = held ? undefined : message;
          return true;
        };
        return { write };
      },
    },
  ],
  [
    'drops the last message before an error',
    'error-after-replies',
    'order',
    {
      stream(stream, side) {
        const { flush, write } = holdingBack(stream);
        const close = (status) => {
          if (status.code === Code.OK) flush();
          stream.close(status);
        };
        return side === 'server' ? { write, close } : {};
      },
    },
  ],
  [
    'sends a message only when the next is written',
    'message-lockstep',
    'messages',
    {
      stream: (stream) => ({ write: holdingBack(stream).write }),
    },
  ],
  [
    'drops empty messages',
    'message-empty',
    'messages',
    {
      stream: (stream) => ({ write: (note, ...rest) => note.payload.length === 0 || stream.write(note, ...rest) }),
    },
  ],
  [
    'cuts messages at 64 KiB',
    'message-sizes',
    'messages',
    {
      stream: (stream) => ({
        write: ({ payload }, ...rest) => stream.write({ payload: payload.subarray(0, 65_536) }, ...rest),
      }),
    },
  ],
  [
    'encodes after write has returned',
    'own-capture',
    'capture',
    {
      stream: (stream) => ({
        write(...message) {
          queueMicrotask(() => stream.write(...message));
          return true;
        },
      }),
      events: () => ({ onWritable() {} }),
    },
  ],
  [
    'reuses memory that the receiver still holds',
    'own-buffers-held',
    'ownership',
    {
      events(events) {
        const scratch = Buffer.alloc(1 << 20);
        const onMessage = (buffer) => {
          const size = buffer.readMessage({ decode: (bytes) => Buffer.from(bytes).copy(scratch) }, false);
          buffer.release();
          events.onMessage(new ChunkBuffer(scratch.subarray(0, size)), false);
        };
        return { onMessage };
      },
    },
  ],
  ['ignores demand', 'flow-demand', 'demand', { stream: (stream) => ({ request: () => stream.request(1000) }) }],
  [
    'never holds a writer back',
    'load-stopped-client',
    'backpressure',
    {
      stream: (stream) => ({ write: (...message) => stream.write(...message) || true }),
      events: () => ({ onWritable() {} }),
    },
  ],
  ['never wakes a writer', 'flow-pushback', 'backpressure', { events: () => ({ onWritable() {} }) }],
  [
    'reports two statuses',
    'message-none',
    'one-close',
    {
      events: (events) => ({ onClose: (...outcome) => [1, 2].map(() => events.onClose(...outcome)) }),
    },
  ],
  [
    'loses trailers',
    'metadata-three-places',
    'metadata',
    {
      stream: (stream) => ({ close: ({ code, message }) => stream.close({ code, message }) }),
    },
  ],
  [
    'keeps one value for each name',
    'metadata-repeated',
    'metadata',
    {
      head: (head) => ({ ...head, metadata: new Metadata(Object.fromEntries(head.metadata)) }),
    },
  ],
  [
    'trims the text of a status',
    'status-text',
    'status',
    {
      stream: (stream) => ({ close: (status) => stream.close({ ...status, message: status.message.trim() }) }),
    },
  ],
  ['forgets the timeout', 'deadline-on-server', 'deadline', { head: (head) => ({ ...head, timeoutMs: undefined }) }],
  ['ignores cancel', 'cancel-each-stage', 'cancel', { stream: () => ({ cancel() {} }) }],
  [
    'passes a cancellation off as a half-close',
    'abort-upload',
    'cancel',
    {
      events: (events, side) => ({
        onClose(...outcome) {
          if (side === 'server') events.onHalfClose();
          queueMicrotask(() => queueMicrotask(() => setImmediate(() => events.onClose(...outcome))));
        },
      }),
    },
  ],
  [
    'ignores the receive limit',
    'error-oversized-default',
    'limits',
    {
      provider: (provider) => ({
        listen: (options, accept) =>
          provider.listen({ ...options, limits: { ...options.limits, maxReceiveMessageBytes: Infinity } }, accept),
      }),
      connection: (connection) => ({
        openStream: (head, limits, events) =>
          connection.openStream(head, { ...limits, maxReceiveMessageBytes: Infinity }, events),
      }),
    },
  ],
  [
    'closes when it is told to drain',
    'drain-open-calls',
    'drain',
    {
      connection: (connection) => ({ shutdown: ({ status }) => connection.close(status) }),
    },
  ],
  [
    'calls a lost call safe to repeat',
    'fault-cut',
    'lost-link',
    {
      events: (events) => ({ onClose: (status) => events.onClose(status, 'refused') }),
    },
  ],
  ['never reports termination', 'message-none', 'lifecycle', { connectionEvents: () => ({ onTerminated() {} }) }],
  [
    'is ready before connect has returned',
    'life-connect',
    're-entry',
    {
      connectionEvents(events, side) {
        if (side === 'client') events.onReady();
        return { onReady() {} };
      },
    },
  ],
  ['answers a ping by itself, at once', 'life-ping', 'ping', { connection: () => ({ ping: (done) => done() }) }],
  [
    'downgrades tls()',
    'credentials-tls-client',
    'credentials',
    {
      provider: (provider) => ({
        connect: (options, events) => provider.connect({ ...options, credentials: local() }, events),
      }),
    },
  ],
  ['accepts any address', 'provider-validate', 'provider', { provider: () => ({ validate() {} }) }],
  [
    'declares objects but sends bytes',
    'own-objects',
    'capabilities',
    {
      provider: () => ({ capabilities: { bytes: true, objects: true } }),
    },
  ],
  [
    'never finishes listening',
    'life-connect',
    'lifecycle',
    {
      provider: () => ({ listen: () => new Promise(() => {}) }),
    },
  ],
  [
    'leaks a timer',
    'life-connect',
    'release',
    {
      connection() {
        const timer = setInterval(() => {}, 60_000).unref();
        onTestFinished(() => clearInterval(timer));
      },
    },
  ],
  [
    'leaks a handle',
    'life-connect',
    'release',
    {
      connection() {
        const { port1 } = new MessageChannel();
        onTestFinished(() => port1.close());
      },
    },
  ],
  [
    'leaks a buffer',
    'message-none',
    'release',
    {
      stream() {
        const buffer = new ChunkBuffer(Buffer.alloc(1));
        onTestFinished(() => buffer.release());
      },
    },
  ],
  [
    'remembers every connection',
    'retire-repeatedly',
    'recovery',
    {
      connectionEvents(events) {
        remembered.push(events);
      },
    },
  ],
  [
    'keeps every message',
    'load-retry-memory',
    'release',
    {
      stream(stream) {
        const kept = [];
        return { write: (...message) => kept.push(message) && stream.write(...message) };
      },
    },
  ],
  [
    'keeps the process alive from the client',
    'release-process',
    'process-exit',
    {
      connectionEvents(events, side) {
        const timers = side === 'client' ? [1, 2].map(() => setInterval(() => {}, 60_000)) : [];
        return { onTerminated: () => events.onTerminated(timers.forEach(clearInterval)) };
      },
    },
  ],
  [
    'runs every event in the async scope of its first caller',
    'scope-apart',
    'scope',
    {
      events(events, side) {
        if (side === 'client') firstScope ??= new AsyncResource('first');
        return { onMessage: (...message) => firstScope.runInAsyncScope(events.onMessage, events, ...message) };
      },
    },
  ],
  [
    'waits for the global setImmediate',
    'clock-stopped',
    'clock',
    { connectionEvents: (events) => ({ onReady: () => setImmediate(() => events.onReady()) }) },
  ],
  [
    'keeps its connections out of the budget',
    'memory-crowd',
    'memory',
    { connectionEvents: () => ({ [Symbol.for('switchyard.memoryAccount.v1')]: undefined }) },
  ],
  [
    'fails calls when it holds too much',
    'memory-crowd',
    'memory',
    {
      connection(connection) {
        let opened = 0;
        const openStream = (head, limits, events) =>
          connection.openStream(head, ++opened > 16 ? { ...limits, maxSendMessageBytes: 0 } : limits, events);
        return { openStream };
      },
    },
  ],
  ...['metadata-text', 'outage-restart'].map((name) => [
    'never finishes closing a listener',
    name,
    'listener',
    {
      provider: (provider) => ({
        async listen(...args) {
          const { address, close } = await provider.listen(...args);
          return { address, close: () => close().then(() => new Promise(() => {})) };
        },
      }),
    },
  ]),
  ['never reports termination', 'outage-restart', 'lifecycle', { connectionEvents: () => ({ onTerminated() {} }) }],
];

test('without a fault, the same transport passes the cases that catch them', async () => {
  const catching = new Set(BROKEN.map(([, name]) => name));
  const subject = { provider: tamper({}), address: () => `inproc:broken-${++names}` };
  for (const { name, skip, run } of conformanceCases(subject)) if (catching.has(name) && !skip) await run();
});

test.each(BROKEN)('a transport that %s fails %s, by the rule "%s"', async (_fault, name, rule, hooks) => {
  const error = await runCase(name, hooks, /^(load-retry|retire|memory|scope)/.test(name) ? undefined : 100).catch(
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ConformanceError);
  expect(error.rule, error.message).toBe(rule);
  expect(error.message).toContain(`Expected: ${error.expected}\nHappened: ${error.actual}`);
});
