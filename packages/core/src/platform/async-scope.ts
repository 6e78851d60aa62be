import { AsyncResource } from 'node:async_hooks';

/** What the application's AsyncLocalStorages held at some moment. */
export interface AsyncScope {
  runInAsyncScope<This, Args extends unknown[], Result>(
    action: (this: This, ...args: Args) => Result,
    self?: This,
    ...args: Args
  ): Result;
}

/** Made at import, before any call has put its caller in a storage. No application code ever runs in it. */
const blank = new AsyncResource('switchyard');

export function captureScope(): AsyncScope {
  return new AsyncResource('switchyard.call');
}

/** A scope that inherits nothing from whichever call happens to be running, and whose `enterWith` reaches no other. */
export function freshScope(): AsyncScope {
  return blank.runInAsyncScope(captureScope);
}
