export type { WebOptions } from '@switchyard/core';
export { wssTransport, wsTransport } from './provider.js';
