const STARTERS = ['setTimeout', 'setInterval', 'setImmediate'] as const;
const STOPPERS = ['clearTimeout', 'clearInterval', 'clearImmediate'] as const;

class FakeTimer {
  ref = (): this => this;
  unref = (): this => this;
  refresh = (): this => this;
  hasRef = (): boolean => false;
}

/** Replaces the global timers with ones that never fire, as a test framework does. Returns what puts them back. */
export function stopClock(): () => void {
  const real = Object.fromEntries([...STARTERS, ...STOPPERS].map((name) => [name, globalThis[name]]));
  for (const name of STARTERS) Reflect.set(globalThis, name, () => new FakeTimer());
  for (const name of STOPPERS) {
    const stop = globalThis[name] as (timer: unknown) => void;
    Reflect.set(globalThis, name, (timer: unknown) => timer instanceof FakeTimer || stop(timer));
  }
  return () => void Object.assign(globalThis, real);
}
