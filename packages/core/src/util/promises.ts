/** By its shape, since under Jest a promise from Node's own modules is no `instanceof Promise`. */
export function isPromiseLike(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';
}
