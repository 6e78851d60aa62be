/** One value for all the installed copies of Switchyard in this thread. */
export function sharedAcrossCopies<T>(name: string, create: () => T): T {
  const scope = globalThis as Record<symbol, T | undefined>;
  const key = Symbol.for(`switchyard.${name}`);
  scope[key] ??= create();
  return scope[key];
}
