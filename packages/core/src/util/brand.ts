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
