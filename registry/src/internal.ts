// What Switchyard's own packages share. Nothing here is public: it may change in any release.
export { HOST_PORT_TYPE, isHostAndPort } from './address.js';
export { namesHost, resolveAddress } from './registry.js';
export { asYielding } from './yielding.js';
