export { type MetricsOptions, metricsObserver } from './metrics.js';
export { clientTracing, serverTracing, type TracingOptions } from './tracing.js';
