const assert = require('node:assert/strict');
const { promisify } = require('node:util');
const { SpanKind } = require('@opentelemetry/api');
const { GrpcInstrumentation } = require('@opentelemetry/instrumentation-grpc');
const { NodeTracerProvider } = require('@opentelemetry/sdk-trace-node');
const { loadEcho, run, serve } = require('./common.js');

const spans = [];
new NodeTracerProvider({ spanProcessors: [{ onStart() {}, onEnd: (span) => spans.push(span) }] }).register();
new GrpcInstrumentation();
const grpc = require('@grpc/grpc-js');

run(async () => {
  const { Echo } = grpc.loadPackageDefinition(loadEcho()).demo;
  const handlers = {
    unary: (_call, done) => done(null, {}),
    down: (call) => call.end(),
    up: (call, done) => call.resume().on('end', () => done(null, {})),
    bidi: (call) => call.pipe(call),
  };
  const { address, stop } = await serve((server) => server.addService(Echo.service, handlers));
  const client = new Echo(address, grpc.credentials.createInsecure());
  await promisify(client.unary).call(client, {});
  await client.down({}).toArray();
  await new Promise((resolve) => client.up(resolve).end());
  await client.bidi().end({}).toArray();
  client.close();
  stop();

  const names = ['Unary', 'Down', 'Up', 'Bidi'].map((name) => `grpc.demo.Echo/${name}`);
  const [sent, served] = [SpanKind.CLIENT, SpanKind.SERVER].map((kind) => spans.filter((span) => span.kind === kind));
  assert.deepEqual(
    sent.map(({ name }) => name),
    names,
  );
  assert.deepEqual(
    served.map(({ parentSpanContext }) => parentSpanContext.spanId),
    sent.map((span) => span.spanContext().spanId),
  );
});
