import {
  AggregationTemporality,
  type Histogram,
  InMemoryMetricExporter,
  MeterProvider,
  PeriodicExportingMetricReader,
} from '@opentelemetry/sdk-metrics';
import { type ChannelOptions, Code, type Method, StatusError } from '@switchyard/grpc';
import { type MetricsOptions, metricsObserver } from '@switchyard/opentelemetry';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Echo, type Handlers, start, TYPES } from './support.js';

async function measure(type: string, handlers: Handlers, channel?: ChannelOptions, options?: Partial<MetricsOptions>) {
  const exporter = new InMemoryMetricExporter(AggregationTemporality.CUMULATIVE);
  const meterProvider = new MeterProvider({ readers: [new PeriodicExportingMetricReader({ exporter })] });
  onTestFinished(() => meterProvider.shutdown());
  const observers = [metricsObserver({ meterProvider, ...options })];
  const started = await start(type, handlers, { observers }, { observers, ...channel });

  async function collect() {
    await started.drain();
    await meterProvider.forceFlush();
    const metrics = exporter.getMetrics()[0]?.scopeMetrics[0]?.metrics ?? [];
    return Object.fromEntries(
      metrics.map(({ descriptor: { name, unit }, dataPoints }) => [
        name,
        dataPoints.map(({ attributes, value }) => ({ unit, attributes, value })),
      ]),
    );
  }
  return { ...started, collect };
}

test.each(TYPES)('the nine metrics of gRFC A66 arrive from a call over %s', async (type) => {
  const { client, address, collect } = await measure(type, { down: (note) => [note, note, note] });
  for await (const _ of client.down({ text: 'ten bytes' }));

  const method = { 'grpc.method': 'demo.Echo/Down' };
  const channel = { ...method, 'grpc.target': address };
  const ended = (attributes: object, unit: string, value: object) => [
    {
      unit,
      attributes: { ...attributes, 'grpc.status': 'OK' },
      value: expect.objectContaining({ count: 1, ...value }),
    },
  ];
  const metrics = await collect();
  expect(metrics).toEqual({
    'grpc.client.call.duration': ended(channel, 's', {}),
    'grpc.client.attempt.started': [{ unit: '{attempt}', attributes: channel, value: 1 }],
    'grpc.client.attempt.duration': ended(channel, 's', {}),
    'grpc.client.attempt.sent_total_compressed_message_size': ended(channel, 'By', { sum: 11 }),
    'grpc.client.attempt.rcvd_total_compressed_message_size': ended(channel, 'By', { sum: 33 }),
    'grpc.server.call.started': [{ unit: '{call}', attributes: method, value: 1 }],
    'grpc.server.call.duration': ended(method, 's', {}),
    'grpc.server.call.sent_total_compressed_message_size': ended(method, 'By', { sum: 33 }),
    'grpc.server.call.rcvd_total_compressed_message_size': ended(method, 'By', { sum: 11 }),
  });
});

test('durations are in seconds, in the recommended buckets', async () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  const unary = () => {
    vi.advanceTimersByTime(20);
    return {};
  };
  const { client, collect } = await measure('inproc', { unary });
  await client.unary({});
  const duration = (await collect())['grpc.client.call.duration']?.[0]?.value as Histogram;
  const { sum, buckets } = duration;
  expect(sum).toBe(0.02);
  expect([buckets.boundaries.length, buckets.boundaries[1], buckets.boundaries.at(-1)]).toEqual([41, 0.00001, 100]);
});

test('sizes are those after compression', async () => {
  const { client, collect } = await measure('tcp', { unary: () => ({}) }, { compression: 'gzip' });
  await client.unary({ payload: Buffer.alloc(100_000) });
  const metrics = await collect();
  const sent = metrics['grpc.client.attempt.sent_total_compressed_message_size']?.[0]?.value as Histogram;
  expect(sent.sum).toBeLessThan(1000);
  expect(metrics['grpc.server.call.rcvd_total_compressed_message_size']).toMatchObject([{ value: { sum: sent.sum } }]);
});

test('a retried call is one call and several attempts', async () => {
  let failures = 2;
  const unary = () => (failures-- > 0 ? Promise.reject(new StatusError(Code.UNAVAILABLE)) : {});
  const backoff = { initialBackoff: '0.001s', maxBackoff: '0.001s', backoffMultiplier: 1 };
  const retryPolicy = { maxAttempts: 3, retryableStatusCodes: ['UNAVAILABLE'], ...backoff };
  const serviceConfig = JSON.stringify({ methodConfig: [{ name: [{}], retryPolicy }] });
  const { client, collect } = await measure('inproc', { unary }, { serviceConfig });
  await client.unary({});
  const metrics = await collect();
  const outcome = (status: string, count: number) => ({ attributes: { 'grpc.status': status }, value: { count } });
  expect(metrics['grpc.client.call.duration']).toMatchObject([outcome('OK', 1)]);
  expect(metrics['grpc.client.attempt.duration']).toMatchObject([outcome('UNAVAILABLE', 2), outcome('OK', 1)]);
});

test('paths that a peer makes up, and targets that you filter, count as "other"', async () => {
  const { channel, collect } = await measure('inproc', {}, {}, { recordTarget: () => false });
  for (const path of ['/made.Up/One', '/made.Up/Two']) {
    const call = channel.openCall({ ...(Echo.methods.unary as Method), path });
    await expect(call.read()).rejects.toMatchObject({ code: Code.UNIMPLEMENTED });
  }
  const metrics = await collect();
  expect(metrics['grpc.server.call.started']).toMatchObject([{ attributes: { 'grpc.method': 'other' }, value: 2 }]);
  expect(metrics['grpc.client.attempt.started']?.[0]?.attributes['grpc.target']).toBe('other');
});

test('a missing meter provider is an error that names the option', () => {
  expect(() => metricsObserver({} as MetricsOptions)).toThrow(/meterProvider: expected a MeterProvider/);
});
