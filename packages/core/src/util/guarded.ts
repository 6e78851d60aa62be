import { warn } from '../platform/log.js';
import { isPromiseLike } from './promises.js';
import { messageOf, printable } from './text.js';

/** Runs an application's callback where it has no call to fail, so that a fault in it cannot break the library. */
export function guarded<T>(what: string, callback: (value: T) => unknown, value: T): void {
  const report = (cause: unknown): void => warn(new Error(`${what} threw: ${printable(messageOf(cause))}`, { cause }));
  try {
    const result = callback(value);
    if (isPromiseLike(result)) result.then(undefined, report);
  } catch (error) {
    report(error);
  }
}
