import type { Finder } from './door.js';

/** Loaded when a name is first used. */
export const byName: Finder = {
  dial: async (name, { signal }) => (await import('./threads.js')).dial(name, signal),
  listen: async (name, accept) => (await import('./threads.js')).listen(name, accept),
};
