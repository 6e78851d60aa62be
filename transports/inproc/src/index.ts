export type { InprocMode, InprocOptions } from './options.js';
export { inprocTransport } from './provider.js';
