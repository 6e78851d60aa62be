export * from './internal.web.js';
export { loadKoffi } from './node/koffi.js';
export { decodePem, pemBlock, readRoots } from './node/pem.js';
export { withRealTicks } from './node/real-ticks.js';
