/// <reference lib="es2024.sharedmemory" />
// Test frameworks replace the timer functions, as globals and in `node:timers`. Whatever moves bytes is scheduled
// here, on the real ones, so that calls go on under a fake clock.

export type Timeout = ReturnType<typeof setTimeout>;

const timers = process.getBuiltinModule('node:timers');

/** The fakes of sinon, Jest and vitest may be in place before this module loads. Each keeps what it replaced. */
function real<T extends object>(candidate: T, name: string): T {
  return (candidate as { clock?: Record<string, T | undefined> }).clock?.[`_${name}`] ?? candidate;
}

export const realSetTimeout: typeof setTimeout = real(timers.setTimeout, 'setTimeout');
export const realClearTimeout: typeof clearTimeout = real(timers.clearTimeout, 'clearTimeout');
const realSetImmediate = real(timers.setImmediate, 'setImmediate');
const realNextTick = real(process.nextTick, 'nextTick');

/** Calls back as `process.nextTick` does: from inside a microtask, that is after the last of them. */
export const nextTick: (callback: () => void) => void = realNextTick;

/** Calls back after the event loop has next looked for I/O. The fake of `node:test` does not keep the real one. */
export const nextTurn: (callback: () => void) => void =
  realSetImmediate.name === 'setImmediate'
    ? realSetImmediate
    : (callback) => process.getBuiltinModule('node:timers/promises').scheduler.yield().then(callback);

/** A test's fake timeout may lack the methods. */
export function setHoldsProcess(timeout: Timeout, holds: boolean): void {
  if (holds) timeout.ref?.();
  else timeout.unref?.();
}

/**
 * For what outlives the connections that started it, where a timer would look like their leak to the conformance
 * suite and to an application's tests. A wait that nobody ends is no timer, holds no process, and cannot be faked.
 */
export function afterUnseenDelay(delayMs: number, callback: () => void): void {
  const { value } = Atomics.waitAsync(new Int32Array(new SharedArrayBuffer(4)), 0, 0, delayMs);
  Promise.resolve(value).then(callback);
}
