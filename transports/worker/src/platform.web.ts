import type { Finder } from './door.js';

function needsPort(): never {
  throw new Error('a browser cannot find a worker by name alone: pass a MessagePort as workerTransport({ port })');
}

export const byName: Finder = { dial: needsPort, listen: needsPort };
