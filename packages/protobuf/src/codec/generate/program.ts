let programCount = 0;

/**
 * One generated function. Its source holds nothing but the generators' own text, numbers, and strings that
 * went through `quote`; everything else reaches it by reference.
 */
export class Program {
  readonly #names = new Map<unknown, string>();

  /** An expression for `value`. */
  ref(value: unknown): string {
    if (typeof value === 'string') return quote(value);
    if (typeof value === 'number' || typeof value === 'boolean') return Object.is(value, -0) ? '-0' : String(value);
    const name = this.#names.get(value) ?? `$${this.#names.size}`;
    this.#names.set(value, name);
    return name;
  }

  /** A call of `callee`, with arguments that are expressions. */
  call(callee: unknown, ...args: readonly string[]): string {
    return `${this.ref(callee)}(${args.join(', ')})`;
  }

  compile<F>(signature: string, body: string): F {
    // V8 lets functions with equal source share their type feedback, which slows both. The number keeps them apart.
    const source = `'use strict'; /* ${++programCount} */ return function ${signature} {${body}\n}`;
    return new Function(...this.#names.values(), source)(...this.#names.keys());
  }
}

export function quote(text: string): string {
  return JSON.stringify(text);
}

/** Reads a property of a message. For a field such as `constructor`, what every object inherits is no value. */
export function readProperty(object: string, key: string): string {
  const property = `${object}[${quote(key)}]`;
  return key in Object.prototype ? `(Object.hasOwn(${object}, ${quote(key)}) ? ${property} : undefined)` : property;
}
