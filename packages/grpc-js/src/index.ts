export { type GrpcJsChannelOptions, toGrpcJsChannel } from './client/channel.js';
export { fromGrpcJsCallCredentials } from './client/credentials.js';
export { type GrpcJsChannelFactoryOptions, toGrpcJsChannelFactory } from './client/factory.js';
export { type GrpcJsServer, type GrpcJsServerOptions, toGrpcJsServer } from './server/server.js';
