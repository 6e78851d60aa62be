export {
  createFetchHandler,
  createWebHandler,
  type FetchHandler,
  type WebHandler,
  type WebHandlerOptions,
} from './handlers.js';
export * from './index.web.js';
export { type WebTransportOptions, webTransport } from './provider.js';
