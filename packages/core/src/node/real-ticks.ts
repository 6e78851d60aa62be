import { nextTick } from '../platform/scheduling.js';

/** `node:net` looks `process.nextTick` up each time, and so would wait for a test's fake clock. */
export function withRealTicks<T>(act: () => T): T {
  const current = process.nextTick;
  if (current === nextTick) return act();
  process.nextTick = nextTick;
  try {
    return act();
  } finally {
    process.nextTick = current;
  }
}
