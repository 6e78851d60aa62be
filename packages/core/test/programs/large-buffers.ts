// Makes large buffers under a fake clock, and prints how many MiB that has added to the heap.
// Full collections come between them. With `heavy` the heap is over 8 MiB, and with `wait` it stays until that shrinks.
// With `quick`, much more is made between collections, and in less time.
import assert from 'node:assert';
import { setTimeout } from 'node:timers/promises';
import { allocate } from '@switchyard/core/internal';
import { followFlow } from '../../src/platform/heap-room.js';

const MIB = 1024 * 1024;

function heldMib(): number {
  globalThis.gc?.();
  return process.memoryUsage().heapUsed / MIB;
}

export const held: unknown = process.argv.includes('heavy') && new Array(MIB).fill(0.5);
const isQuick = process.argv.includes('quick');
const [stepMs, stepsPerCollection] = isQuick ? [1, 90] : [10, 10];
let now = 0;
performance.now = () => now;
const before = heldMib();
for (let count = 0; count < 200; count++) {
  now += stepMs;
  const usedBefore = process.memoryUsage().heapUsed;
  // Real buffers would have V8 start collections of its own in between.
  if (isQuick) followFlow(MIB);
  else allocate(MIB);
  assert(process.memoryUsage().heapUsed - usedBefore < MIB, 'a codec would be charged for the fillers');
  if (count % stepsPerCollection === 0) globalThis.gc?.();
  await setTimeout(0);
}
console.log(heldMib() - before);
if (process.argv.includes('wait')) while (heldMib() - before > 1) await setTimeout(200);
