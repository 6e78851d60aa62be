import { freshScope } from '@switchyard/core/internal';

/**
 * Runs work that all of a channel's callers share, outside the AsyncLocalStorage context of the one who set it off.
 * The sockets and timers that the work makes would keep that context for life.
 */
export function inSharedScope<T>(work: () => T): T {
  return freshScope().runInAsyncScope(work);
}
