export type { FallbackHandler, Handler, HandlerContext, Implementation, ServerInterceptor } from './handlers.js';
export type { ListenerOptions, ServerOptions, ServiceOptions, ShutdownOptions } from './options.js';
export { createServer, type Intake, type Server } from './server.js';
