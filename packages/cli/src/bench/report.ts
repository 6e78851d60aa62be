import { codeName } from '@switchyard/core';
import type { Measurement } from './measure.js';

const PERCENTILES = [50, 90, 99, 99.9];
const BAR_WIDTH = 40;

export function formatProgress({ elapsedMs, latencies, failures }: Measurement): string {
  const failed = [...failures.values()].reduce((sum, { count }) => sum + count, 0);
  const rate = latencies.count === 0 ? 0 : (latencies.count * 1000) / elapsedMs;
  const calls = `${formatCount(latencies.count)} calls succeeded and ${formatCount(failed)} failed`;
  return `${calls} in ${formatTime(elapsedMs * 1e6)}: ${formatCount(rate)} calls/s`;
}

export function formatReport(result: Measurement): string[] {
  const failures = [...result.failures].map(([code, { count }]) => `  ${codeName(code)}: ${formatCount(count)}`);
  const summary = [formatProgress(result), ...failures];
  return result.latencies.count === 0 ? summary : [...summary, '', ...formatLatency(result), '', ...formatBars(result)];
}

function formatLatency({ latencies }: Measurement): string[] {
  const rows: [string, number][] = [
    ['min', latencies.min],
    ...PERCENTILES.map((percent): [string, number] => [`p${percent}`, latencies.percentile(percent)]),
    ['max', latencies.max],
    ['mean', latencies.mean],
  ];
  return rows.map(([name, nanoseconds]) => `  ${name.padEnd(6)}${formatTime(nanoseconds).padStart(9)}`);
}

function formatBars({ buckets }: Measurement): string[] {
  const counts = Array.from(buckets, (count) => count ?? 0);
  const largest = Math.max(...counts);
  const lines = counts.map((count, bucket) => {
    const bar = '█'.repeat(Math.ceil((count / largest) * BAR_WIDTH)).padEnd(BAR_WIDTH);
    return `  < ${formatTime(2 ** bucket * 1000).padStart(8)}  ${bar}  ${formatCount(count)}`;
  });
  return lines.slice(counts.findIndex((count) => count > 0));
}

function formatCount(count: number): string {
  return count.toLocaleString('en-US', { maximumFractionDigits: count < 10 ? 1 : 0 });
}

function formatTime(nanoseconds: number): string {
  const rounded = Number(nanoseconds.toPrecision(3));
  if (rounded >= 1e9) return `${rounded / 1e9} s`;
  return rounded >= 1e6 ? `${rounded / 1e6} ms` : `${rounded / 1e3} µs`;
}
