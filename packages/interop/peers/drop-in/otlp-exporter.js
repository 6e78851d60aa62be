const assert = require('node:assert/strict');
const { OTLPTraceExporter } = require('@opentelemetry/exporter-trace-otlp-grpc');
const { NodeTracerProvider, SimpleSpanProcessor } = require('@opentelemetry/sdk-trace-node');
const { run, serve } = require('./common.js');

run(async () => {
  const exported = [];
  const raw = (bytes) => bytes;
  const collect = ({ request }, done) => done(null, Buffer.alloc(0, exported.push(request)));
  const path = '/opentelemetry.proto.collector.trace.v1.TraceService/Export';
  const collector = await serve((server) => server.register(path, collect, raw, raw, 'unary'));
  const exporter = new OTLPTraceExporter({ url: `http://${collector.address}`, compression: 'gzip' });
  const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
  provider.getTracer('shop').startSpan('check-out').end();
  await provider.shutdown();
  assert.match(String(exported[0]), /check-out/);
  collector.stop();
});
