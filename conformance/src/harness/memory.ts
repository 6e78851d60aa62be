import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { dropFillers } from '@switchyard/core/internal';

let collectGarbage = globalThis.gc as (() => void) | undefined;

/** The bytes of heap and of buffers that are still reachable. */
export async function retainedBytes(): Promise<number> {
  if (collectGarbage === undefined) {
    setFlagsFromString('--expose-gc');
    collectGarbage = runInNewContext('gc') as () => void;
  }
  dropFillers();
  collectGarbage();
  // Buffers are freed in the background, and a second collection waits for that.
  await nextTurn();
  dropFillers();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
