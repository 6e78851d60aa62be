import { sharedAcrossCopies } from '../platform/copies.js';

/** Watches the buffers and leases that are made from now on. */
export interface LeakDetector {
  /** One description for each that is still unreleased, with the stack where it was last handled. */
  leaks(): string[];
  stop(): void;
}

export interface Tracked {
  /** Notes that the buffer is being handled here. */
  touch(): void;
  forget(): void;
}

interface Trace {
  readonly what: string;
  lastHandled: Error;
}

const detectors = sharedAcrossCopies('leakDetectors', (): Set<Trace>[] => []);

/** Starts leak detection, which takes a stack trace for every buffer: it is for tests and debugging. */
export function detectLeaks(): LeakDetector {
  const held = new Set<Trace>();
  detectors.push(held);
  return {
    leaks: () => [...held].map(({ what, lastHandled }) => `Unreleased ${what}, last handled${framesOf(lastHandled)}`),
    stop() {
      if (detectors.includes(held)) detectors.splice(detectors.indexOf(held), 1);
    },
  };
}

/** Returns nothing, at no cost, while leak detection is off. */
export function track(what: string): Tracked | undefined {
  return detectors.length === 0 ? undefined : startTrace(what);
}

function startTrace(what: string): Tracked {
  const trace: Trace = { what, lastHandled: new Error() };
  const watchers = [...detectors];
  for (const held of watchers) held.add(trace);
  return {
    touch() {
      trace.lastHandled = new Error();
    },
    forget() {
      for (const held of watchers) held.delete(trace);
    },
  };
}

function framesOf(error: Error): string {
  return (error.stack ?? '').replace(/^.*/, '');
}
