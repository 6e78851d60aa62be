import type { Counter, Histogram, Meter } from '@opentelemetry/api';

// The names, units and buckets are those of gRFC A66.

const LATENCY_BUCKETS = [
  0, 0.00001, 0.00005, 0.0001, 0.0003, 0.0006, 0.0008, 0.001, 0.002, 0.003, 0.004, 0.005, 0.006, 0.008, 0.01, 0.013,
  0.016, 0.02, 0.025, 0.03, 0.04, 0.05, 0.065, 0.08, 0.1, 0.13, 0.16, 0.2, 0.25, 0.3, 0.4, 0.5, 0.65, 0.8, 1, 2, 5, 10,
  20, 50, 100,
];
const SIZE_BUCKETS = [
  0, 1024, 2048, 4096, 16384, 65536, 262144, 1048576, 4194304, 16777216, 67108864, 268435456, 1073741824, 4294967296,
];

/** What is measured of one kind of thing. A client's call has only a duration, since its attempts have the rest. */
export interface Instruments {
  readonly duration: Histogram;
  readonly started?: Counter;
  readonly sent?: Histogram;
  readonly received?: Histogram;
}

export function createInstruments(meter: Meter): Record<'clientCall' | 'attempt' | 'serverCall', Instruments> {
  const histogram = (name: string, unit: 's' | 'By', description: string): Histogram => {
    const explicitBucketBoundaries = unit === 's' ? LATENCY_BUCKETS : SIZE_BUCKETS;
    return meter.createHistogram(name, { unit, description, advice: { explicitBucketBoundaries } });
  };
  const all = (prefix: string, thing: string): Instruments => ({
    started: meter.createCounter(`${prefix}.started`, { unit: `{${thing}}`, description: `The ${thing}s begun` }),
    duration: histogram(`${prefix}.duration`, 's', `How long each ${thing} took`),
    sent: histogram(`${prefix}.sent_total_compressed_message_size`, 'By', `Message bytes sent in each ${thing}`),
    received: histogram(
      `${prefix}.rcvd_total_compressed_message_size`,
      'By',
      `Message bytes received in each ${thing}`,
    ),
  });
  return {
    clientCall: { duration: histogram('grpc.client.call.duration', 's', 'How long each call took, with its retries') },
    attempt: all('grpc.client.attempt', 'attempt'),
    serverCall: all('grpc.server.call', 'call'),
  };
}
