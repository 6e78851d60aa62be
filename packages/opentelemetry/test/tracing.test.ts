import { once } from 'node:events';
import { context, propagation, SpanKind, SpanStatusCode, type TextMapPropagator, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { CompositePropagator, W3CBaggagePropagator, W3CTraceContextPropagator } from '@opentelemetry/core';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { Code, StatusError } from '@switchyard/grpc';
import { clientTracing, serverTracing, type TracingOptions } from '@switchyard/opentelemetry';
import { beforeEach, expect, test, vi } from 'vitest';
import { type Handlers, start, TYPES } from './support.js';

const exporter = new InMemorySpanExporter();
const propagators = [new W3CTraceContextPropagator(), new W3CBaggagePropagator()];
trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
propagation.setGlobalPropagator(new CompositePropagator({ propagators }));
const tracer = trace.getTracer('application');

beforeEach(() => exporter.reset());

function traced(type: string, handlers: Handlers, options?: TracingOptions) {
  const server = { interceptors: [serverTracing(options)], onError: () => {} };
  return start(type, handlers, server, { interceptors: [clientTracing(options)] });
}

async function finishedSpans(count: number) {
  await vi.waitFor(() => expect(exporter.getFinishedSpans()).toHaveLength(count), { timeout: 30_000, interval: 2 });
  const spans = exporter.getFinishedSpans();
  const ofKind = (wanted: SpanKind) => spans.find(({ kind }) => kind === wanted);
  return { spans, client: ofKind(SpanKind.CLIENT), server: ofKind(SpanKind.SERVER) };
}

const work = () => tracer.startSpan('work').end();

test.each(TYPES)('over %s, spans of every shape link caller, client, server and handler', async (type) => {
  const handlers: Handlers = {
    unary: () => work() ?? {},
    async *down() {
      // More than a window, so that the handler is resumed by the transport.
      for (let i = 0; i < 20; i++) yield { payload: Buffer.alloc(300_000) };
      work();
    },
    async up(notes) {
      for await (const _ of notes) work();
      return {};
    },
    async *bidi(notes) {
      for await (const note of notes) yield work() ?? note;
    },
  };
  const { client } = await traced(type, handlers);
  const drain = async (replies: AsyncIterable<unknown>) => {
    for await (const _ of replies);
  };
  const calls = {
    Unary: () => client.unary({}),
    Down: () => drain(client.down({})),
    Up: () => client.up([{}]),
    Bidi: () => drain(client.bidi([{}])),
  };
  for (const [method, call] of Object.entries(calls)) {
    exporter.reset();
    await tracer.startActiveSpan('caller', async (span) => {
      await call();
      span.end();
    });
    const { spans, client: sent, server: served } = await finishedSpans(4);
    const named = (wanted: string) => spans.find(({ name }) => name === wanted);
    const chain = [named('caller'), sent, served, named('work')];
    const ids = chain.map((span) => span?.spanContext().spanId);
    expect(chain.map((span) => span?.parentSpanContext?.spanId)).toEqual([undefined, ...ids.slice(0, 3)]);
    expect(new Set(spans.map((span) => span.spanContext().traceId)).size).toBe(1);
    const attributes = { 'rpc.service': 'demo.Echo', 'rpc.method': method, 'rpc.grpc.status_code': 0 };
    for (const span of [sent, served]) expect(span).toMatchObject({ name: `demo.Echo/${method}`, attributes });
  }
});

test('baggage reaches the handler', async () => {
  const { client } = await traced('shm', {
    unary: () => ({ text: propagation.getActiveBaggage()?.getEntry('user')?.value }),
  });
  const active = propagation.setBaggage(context.active(), propagation.createBaggage({ user: { value: 'Zoë' } }));
  expect((await context.with(active, () => client.unary({}))).text).toBe('Zoë');
});

test.each([
  [new StatusError(Code.NOT_FOUND), Code.NOT_FOUND, SpanStatusCode.UNSET, []],
  [new StatusError(Code.INTERNAL), Code.INTERNAL, SpanStatusCode.ERROR, []],
  [new Error('a bug'), Code.UNKNOWN, SpanStatusCode.ERROR, ['exception']],
])("%s fails the client's span, and the server's if it is the server's fault", async (error, code, status, events) => {
  const { client } = await traced('inproc', { unary: () => Promise.reject(error) });
  await expect(client.unary({})).rejects.toMatchObject({ code });
  const { client: sent, server: served } = await finishedSpans(2);
  const attributes = { 'rpc.grpc.status_code': code };
  expect(sent).toMatchObject({ attributes, status: { code: SpanStatusCode.ERROR } });
  expect(served).toMatchObject({ attributes, status: { code: status }, events: events.map((name) => ({ name })) });
});

test('a stream that the client abandons ends both spans as cancelled', async () => {
  const { client } = await traced('inproc', {
    async *down(note, { signal }) {
      const aborted = once(signal, 'abort');
      yield note;
      await aborted;
      throw new Error('what a library throws when it is aborted');
    },
  });
  for await (const _ of client.down({})) break;
  const { spans } = await finishedSpans(2);
  expect(spans.map(({ attributes }) => attributes['rpc.grpc.status_code'])).toEqual([Code.CANCELLED, Code.CANCELLED]);
});

test('a propagator may use binary entries, and one that writes an illegal value does not fail the call', async () => {
  const seen: unknown[] = [];
  const propagator: TextMapPropagator = {
    fields: () => [],
    inject(_context, carrier, setter) {
      setter.set(carrier, 'x-illegal', 'line\nbreak');
      setter.set(carrier, 'grpc-trace-bin', 'AQID');
    },
    extract(parent, carrier, getter) {
      seen.push(getter.keys(carrier), getter.get(carrier, 'grpc-trace-bin'));
      return parent;
    },
  };
  const unary: Handlers[string] = (_note, { metadata }) => ({ payload: metadata.get('grpc-trace-bin') });
  const { client } = await traced('inproc', { unary }, { propagator });
  expect((await client.unary({})).payload).toEqual(Buffer.of(1, 2, 3));
  expect(seen).toEqual([['grpc-trace-bin'], 'AQID']);
});
