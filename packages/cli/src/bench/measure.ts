import { createHistogram, type RecordableHistogram } from 'node:perf_hooks';
import { setImmediate } from 'node:timers/promises';
import { type Code, StatusError } from '@switchyard/core';

export interface Load {
  readonly concurrency: number;
  /** No call is started once either of these is reached, or the signal has fired. */
  readonly durationMs?: number;
  readonly calls?: number;
  readonly signal: AbortSignal;
  onProgress(sofar: Measurement): void;
}

export interface Measurement {
  elapsedMs: number;
  /** Of the calls that succeeded, in nanoseconds, to three digits. */
  readonly latencies: RecordableHistogram;
  /** At index n, how many of those took from 2^(n-1) up to 2^n microseconds. */
  readonly buckets: number[];
  readonly failures: Map<Code, { count: number; readonly example: StatusError }>;
}

const PROGRESS_INTERVAL_MS = 1000;

/** Keeps `concurrency` calls in flight, each starting when another has ended. Memory does not grow with their number. */
export async function measure(call: () => Promise<unknown>, load: Load): Promise<Measurement> {
  const result: Measurement = { elapsedMs: 0, latencies: createHistogram(), buckets: [], failures: new Map() };
  const start = performance.now();
  const end = start + (load.durationMs ?? Number.POSITIVE_INFINITY);
  let callsLeft = load.calls ?? Number.POSITIVE_INFINITY;

  const work = async (): Promise<void> => {
    for (let now = performance.now(); now < end && callsLeft-- > 0 && !load.signal.aborted; now = performance.now()) {
      try {
        await call();
        recordLatency(result, performance.now() - now);
      } catch (error) {
        if (!(error instanceof StatusError)) throw error;
        recordFailure(result, error);
        // A call can fail without any I/O, and a loop of those would keep out signals and reconnection.
        await setImmediate();
      }
    }
  };
  const progress = setInterval(
    () => load.onProgress({ ...result, elapsedMs: performance.now() - start }),
    PROGRESS_INTERVAL_MS,
  );
  try {
    await Promise.all(Array.from({ length: load.concurrency }, work));
  } finally {
    clearInterval(progress);
  }
  result.elapsedMs = performance.now() - start;
  return result;
}

function recordLatency({ latencies, buckets }: Measurement, ms: number): void {
  latencies.record(Math.max(1, Math.round(ms * 1e6)));
  const bucket = 32 - Math.clz32(Math.min(ms * 1000, 2 ** 32 - 1));
  buckets[bucket] = (buckets[bucket] ?? 0) + 1;
}

function recordFailure({ failures }: Measurement, error: StatusError): void {
  const tally = failures.get(error.code) ?? { count: 0, example: error };
  tally.count++;
  failures.set(error.code, tally);
}
