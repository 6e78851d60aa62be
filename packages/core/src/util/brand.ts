/** Makes `instanceof` recognise the instances of the same class from another installed copy of this package. */
export function brand(target: { readonly prototype: object }, name: string): void {
  const mark = Symbol.for(`switchyard.${name}`);
  Object.defineProperty(target.prototype, mark, { value: true });
  Object.defineProperty(target, Symbol.hasInstance, {
    value(this: { readonly prototype: object }, value: unknown): boolean {
      if (typeof value !== 'object' || value === null) return false;
      // A subclass inherits this method, and must not claim its parent's instances.
      return this === target ? mark in value : Object.prototype.isPrototypeOf.call(this.prototype, value);
    },
  });
}

/** One value for all the installed copies of Switchyard in this thread. */
export function sharedAcrossCopies<T>(name: string, create: () => T): T {
  const scope = globalThis as Record<symbol, T | undefined>;
  const key = Symbol.for(`switchyard.${name}`);
  scope[key] ??= create();
  return scope[key];
}
