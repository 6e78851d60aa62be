import { Roster } from '@switchyard/core/internal';

interface Watch {
  readonly callbacks: Roster<(reason: unknown) => void>;
  readonly listener: () => void;
}

const watches = new WeakMap<AbortSignal, Watch>();

/**
 * Calls back when the signal aborts, until the returned function is called. All the calls on one signal
 * share a listener: Node warns beyond ten, and takes time in proportion to their number to add one.
 */
export function watchAbort(signal: AbortSignal, onAbort: (reason: unknown) => void): () => void {
  const { callbacks, listener } = watches.get(signal) ?? startWatch(signal);
  const entry = callbacks.add(onAbort);
  return () => {
    callbacks.remove(entry);
    if (callbacks.size > 0) return;
    signal.removeEventListener('abort', listener);
    watches.delete(signal);
  };
}

function startWatch(signal: AbortSignal): Watch {
  const callbacks = new Roster<(reason: unknown) => void>();
  const listener = (): void => {
    for (const callback of callbacks.toArray()) callback(signal.reason);
  };
  const watch = { callbacks, listener };
  signal.addEventListener('abort', listener);
  watches.set(signal, watch);
  return watch;
}
