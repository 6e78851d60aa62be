let physicalBytes: number | undefined;
let heapBytes: number | undefined;

/** The container's memory limit, or else the machine's memory. */
export function physicalMemoryBytes(): number {
  physicalBytes ??= Math.min(
    process.constrainedMemory?.() || Number.POSITIVE_INFINITY,
    process.getBuiltinModule('node:os').totalmem(),
  );
  return physicalBytes;
}

/** What this thread can fill before it dies: decoded messages live in the heap, and bytes beside it. */
export function usableMemoryBytes(): number {
  heapBytes ??= process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit;
  return Math.min(heapBytes || Number.POSITIVE_INFINITY, physicalMemoryBytes() / 2);
}

const BYTES_PER_CONNECTION = 128 * 1024;
const MIN_CONNECTIONS = 1024;

/** Whether this thread can afford one more connection than `open`. */
export function affordsConnection(open: number): boolean {
  return open < MIN_CONNECTIONS || open < usableMemoryBytes() / BYTES_PER_CONNECTION;
}
