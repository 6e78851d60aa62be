export { announce, type Registration } from './announce.js';
export type { AnnounceOptions, EtcdOptions } from './options.js';
export { etcdResolver } from './resolver.js';
