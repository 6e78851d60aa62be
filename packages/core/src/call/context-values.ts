/** Names one value on a call, and gives its type. Keys are told apart by identity, not by name. */
export interface ContextKey<T> {
  /** For people who read a log. */
  readonly name: string;
  /** Never present: it only carries the type. */
  readonly valueType?: T;
}

/** The values on one call. They stay in this process: what the peer should see belongs in metadata. */
export interface ContextValues extends Iterable<[ContextKey<unknown>, unknown]> {
  /** Undefined if nobody has set it. */
  get<T>(key: ContextKey<T>): T | undefined;
  set<T>(key: ContextKey<T>, value: NoInfer<T>): this;
  has(key: ContextKey<unknown>): boolean;
  /** Returns whether there was a value. */
  delete(key: ContextKey<unknown>): boolean;
}

/**
 * A key under which an interceptor hands a typed value to the handler, or a caller to an interceptor.
 *
 * @example
 * const user = createContextKey<string>('user');
 * context.values.set(user, 'ann'); // in an interceptor
 * context.values.get(user); // in the handler: string | undefined
 */
export function createContextKey<T>(name: string): ContextKey<T> {
  return Object.freeze({ name });
}

export function createContextValues(entries?: Iterable<readonly [ContextKey<unknown>, unknown]>): ContextValues {
  try {
    return new Map(entries) as ContextValues;
  } catch (cause) {
    throw new TypeError('values must be pairs of a key and its value, as in [[user, ann]]', { cause });
  }
}
