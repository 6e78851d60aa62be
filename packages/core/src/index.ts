export * from './index.web.js';
export { tls } from './node/tls.js';
