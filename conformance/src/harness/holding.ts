import type { Trial } from './trial.js';

/** Waits until nothing that the case has marked as the client's keeps the process alive. */
export function holdsNothing(t: Trial): Promise<void> {
  // Within one thread, dialling may make the server's end too, which is entitled to a handle.
  const serverEnds = t.monitor.connectionsOf('server').filter(({ isMarked }) => isMarked).length;
  return t.until(
    'the client’s timers and handles to be unref’d',
    () => t.resources.holding().length <= serverEnds,
    () => `the process is kept alive by ${t.resources.holding().join('; ')}`,
  );
}
