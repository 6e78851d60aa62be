// An import would read every member, and so load the many modules behind them.
const { debuglog, inspect } = process.getBuiltinModule('node:util');
const log = debuglog('switchyard');

/** Set while `NODE_DEBUG=switchyard` is. */
export const debugLog: ((line: string) => void) | undefined = log.enabled ? (line) => log('%s', line) : undefined;

/** For a problem that has no call to fail. */
export function warn(problem: string | Error): void {
  process.emitWarning(problem);
}

/** With its stack and causes. */
export function describeError(error: unknown): string {
  return inspect(error);
}
