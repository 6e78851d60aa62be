export type { WorkerPort } from './door.js';
export { type WorkerOptions, workerTransport } from './provider.js';
