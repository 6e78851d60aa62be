export { createWebSocketHandler, type WebSocketHandler, type WebSocketHandlerOptions } from './handler.js';
export * from './index.web.js';
