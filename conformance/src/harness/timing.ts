const FIRST_ATTEMPT_MS = 15;

/**
 * For cases in which something must happen before a timer fires. `attempt` returns false if the machine was too
 * slow for that, and is then given twice as long. The case's watchdog ends the series.
 */
export async function withEnoughTime(attempt: (ms: number) => Promise<boolean>): Promise<void> {
  for (let ms = FIRST_ATTEMPT_MS; !(await attempt(ms)); ) ms *= 2;
}

/** A promise that a case resolves when it chooses, to hold a handler until then. */
export function gate(): { readonly opened: Promise<void>; open(): void } {
  let open = (): void => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { opened, open };
}

/** Marks a promise as looked after, for one that may reject before the case awaits it. */
export function later<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}
