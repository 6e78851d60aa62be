// What the drop-in shares with the adapters. Nothing here is public, and nothing here loads @grpc/grpc-js.
export { AdaptedChannel } from './client/channel.js';
export { type OptionReader, readChannelOptions } from './client/options.js';
export { PORT, portOf } from './peer.js';
export { HandlerCall } from './server/handler-call.js';
export { serveHandler } from './server/serve-handler.js';
