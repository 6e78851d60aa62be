/** The time since a reading of `performance.now()`. A reading from the future is that of a test's clock, and long past. */
export function elapsedSince(time: number): number {
  const elapsedMs = performance.now() - time;
  return elapsedMs >= 0 ? elapsedMs : Number.POSITIVE_INFINITY;
}
