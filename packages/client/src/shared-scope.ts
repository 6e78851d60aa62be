import { AsyncResource } from 'node:async_hooks';

const beforeAnyCall = /* @__PURE__ */ new AsyncResource('switchyard.channel');

/**
 * Runs work that all of a channel's callers share, outside the AsyncLocalStorage context of the one who set it off.
 * The sockets and timers that the work makes would keep that context for life.
 */
export function inSharedScope<T>(work: () => T): T {
  // A scope of its own each time, or an `enterWith` in a plugin would stay for the next.
  return beforeAnyCall.runInAsyncScope(() => new AsyncResource('switchyard.channel').runInAsyncScope(work));
}
