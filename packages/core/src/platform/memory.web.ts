/** A page cannot ask, so this is what a small phone gives one. */
const ASSUMED_BYTES = 1024 ** 3;

export function physicalMemoryBytes(): number {
  return ASSUMED_BYTES;
}

export const heapLimitBytes: () => number = physicalMemoryBytes;

export function heapUsedBytes(): number {
  return 0;
}
