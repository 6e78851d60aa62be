import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { MIB } from './service.js';

export interface Sample {
  /** With the memory of buffers left out, which `resident` covers. */
  readonly heap: number;
  readonly resident: number;
  readonly descriptors: number;
  readonly mappings: number;
  readonly sharedMappings: number;
}

export type Gauge = keyof Sample;

/** How far each may rise between the early and the late part of a run. */
export const ALLOWED_RISE: Sample = {
  heap: 4 * MIB,
  resident: 48 * MIB,
  descriptors: 8,
  mappings: 256,
  sharedMappings: 4,
};

/** These also follow the compiler and the allocator, which take about a minute to settle. */
const SLOW_TO_SETTLE: readonly Gauge[] = ['heap', 'resident', 'mappings'];
const SETTLING_SECONDS = 60;

/** Measures this process, after a full collection. */
export function takeSample(): Sample {
  if (globalThis.gc === undefined) throw new Error('Sampling needs node --expose-gc');
  globalThis.gc();
  const { heapUsed, rss } = process.memoryUsage();
  const maps = readMaps();
  return {
    heap: heapUsed,
    resident: rss,
    descriptors: readdirSync('/proc/self/fd').length,
    mappings: maps.length,
    sharedMappings: maps.filter(isShared).length,
  };
}

/** The sockets and the shared memory that this process holds, open or mapped. */
export function countLinks(): number {
  const targets = readdirSync('/proc/self/fd').map((name) => {
    try {
      return readlinkSync(`/proc/self/fd/${name}`);
    } catch {
      // The descriptor with which the folder was read.
      return '';
    }
  });
  return [...targets, ...readMaps()].filter((text) => text.startsWith('socket:') || isShared(text)).length;
}

function readMaps(): string[] {
  return readFileSync('/proc/self/maps', 'latin1').trimEnd().split('\n');
}

function isShared(text: string): boolean {
  return text.includes('/memfd:');
}

export interface Trend {
  readonly gauge: Gauge;
  readonly early: number;
  readonly late: number;
  readonly verdict: 'flat' | 'rising' | 'too short to tell';
}

/** Compares the medians of the second and the last quarter of a run's samples. The first quarter is for warming up. */
export function trendsOf(samples: readonly Sample[], seconds: number): Trend[] {
  const quarter = Math.max(1, Math.floor(samples.length / 4));
  return (Object.keys(ALLOWED_RISE) as Gauge[]).map((gauge) => {
    const values = samples.map((sample) => sample[gauge]);
    const [early, late] = [median(values.slice(quarter, 2 * quarter)), median(values.slice(-quarter))];
    const isSettled = seconds / 4 >= SETTLING_SECONDS || !SLOW_TO_SETTLE.includes(gauge);
    const verdict = late - early <= ALLOWED_RISE[gauge] ? 'flat' : 'rising';
    return { gauge, early, late, verdict: isSettled ? verdict : 'too short to tell' };
  });
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}
