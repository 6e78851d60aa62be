import { heapLimitBytes, physicalMemoryBytes } from '../platform/memory.js';

/** What this thread can fill before it dies: decoded messages live in the heap, and bytes beside it. */
export function usableMemoryBytes(): number {
  return Math.min(heapLimitBytes(), physicalMemoryBytes() / 2);
}

const BYTES_PER_CONNECTION = 128 * 1024;
const MIN_CONNECTIONS = 1024;

/** Whether this thread can afford one more connection than `open`. */
export function affordsConnection(open: number): boolean {
  return open < MIN_CONNECTIONS || open < usableMemoryBytes() / BYTES_PER_CONNECTION;
}
