import { nextTurn } from '../platform/scheduling.js';

const settled = /* @__PURE__ */ Promise.resolve();

/** Calls back in a microtask: outside the current call, but before any I/O. Tests may fake `queueMicrotask`. */
export function defer(callback: () => void): void {
  settled.then(callback);
}

/** Calls back once the input that is waiting now has been read. Inside an I/O callback, one turn is too few for that. */
export function afterInput(callback: () => void): void {
  nextTurn(() => nextTurn(callback));
}
