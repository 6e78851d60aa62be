// Test frameworks replace the timer functions, as globals and in `node:timers`. Whatever moves bytes is scheduled
// here, on the real ones, so that calls go on under a fake clock.

const timers = process.getBuiltinModule('node:timers');
const settled = Promise.resolve();

/** The fakes of sinon, Jest and vitest may be in place before this module loads. Each keeps what it replaced. */
function real<T extends object>(candidate: T, name: string): T {
  return (candidate as { clock?: Record<string, T | undefined> }).clock?.[`_${name}`] ?? candidate;
}

export const realSetTimeout: typeof setTimeout = real(timers.setTimeout, 'setTimeout');
export const realClearTimeout: typeof clearTimeout = real(timers.clearTimeout, 'clearTimeout');
const realSetImmediate = real(timers.setImmediate, 'setImmediate');
const realNextTick = real(process.nextTick, 'nextTick');

/** Calls back in a microtask: outside the current call, but before any I/O. */
export function defer(callback: () => void): void {
  settled.then(callback);
}

/** Calls back as `process.nextTick` does: from inside a microtask, that is after the last of them. */
export const nextTick: (callback: () => void) => void = realNextTick;

/** Calls back after the event loop has next looked for I/O. The fake of `node:test` does not keep the real one. */
export const nextTurn: (callback: () => void) => void =
  realSetImmediate.name === 'setImmediate'
    ? realSetImmediate
    : (callback) => process.getBuiltinModule('node:timers/promises').scheduler.yield().then(callback);

/** Calls back once the input that is waiting now has been read. Inside an I/O callback, one turn is too few for that. */
export function afterInput(callback: () => void): void {
  nextTurn(() => nextTurn(callback));
}
