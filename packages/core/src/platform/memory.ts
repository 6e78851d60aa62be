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

export function heapLimitBytes(): number {
  heapBytes ??= process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit || Number.POSITIVE_INFINITY;
  return heapBytes;
}

/** Takes half a microsecond. Bun would walk its whole heap to answer, so there it is always 0. */
export function heapUsedBytes(): number {
  return process.versions.bun ? 0 : process.getBuiltinModule('node:v8').getHeapStatistics().used_heap_size;
}
