// Makes large buffers under a fake clock, and prints how many MiB that has added to the heap.
// With `cramped`, full collections come between them. With `wait`, it then stays until the heap has shrunk again.
import { setTimeout } from 'node:timers/promises';
import { allocate } from '@switchyard/core/internal';

const MIB = 1024 * 1024;

function heldMib(): number {
  globalThis.gc?.();
  return process.memoryUsage().heapUsed / MIB;
}

let now = 0;
performance.now = () => now;
const before = heldMib();
for (let count = 0; count < 200; count++) {
  now += 10;
  allocate(MIB);
  if (count % 10 === 0 && process.argv.includes('cramped')) globalThis.gc?.();
  await setTimeout(0);
}
console.log(heldMib() - before);
if (process.argv.includes('wait')) while (heldMib() - before > 1) await setTimeout(200);
