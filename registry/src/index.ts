export { type Address, parseAddress } from './address.js';
export { createRegistry, type Registry, type ResolvedAddress } from './registry.js';
