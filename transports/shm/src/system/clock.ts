import { nextTick } from '@switchyard/core/internal';

/** `node:net` looks `process.nextTick` up each time, and so would wait for a test's fake clock. */
export function withRealTicks<T>(act: () => T): T {
  const current = process.nextTick;
  process.nextTick = nextTick;
  try {
    return act();
  } finally {
    process.nextTick = current;
  }
}
