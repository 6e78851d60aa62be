export interface AsyncScope {
  runInAsyncScope<This, Args extends unknown[], Result>(
    action: (this: This, ...args: Args) => Result,
    self?: This,
    ...args: Args
  ): Result;
}

/** A browser has no AsyncLocalStorage, so every scope is the same. */
const onlyScope: AsyncScope = { runInAsyncScope: (action, self, ...args) => Reflect.apply(action, self, args) };

export function captureScope(): AsyncScope {
  return onlyScope;
}

export const freshScope: () => AsyncScope = captureScope;
