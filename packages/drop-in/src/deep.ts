// What programs and their libraries' declarations import from files inside grpc-js, such as build/src/constants.
export type { CallMetadataGenerator, CallMetadataOptions } from './client/call-credentials.js';
export type { SurfaceCall, UnaryCallback } from './client/calls.js';
export { Channel as ChannelImplementation, type MessageContext } from './client/channel.js';
export type { InterceptingCallInterface } from './client/interceptors.js';
export type { ServiceClient } from './client/service-clients.js';
export * from './index.js';
export type { HandleCall, ServerSurfaceCall } from './server/calls.js';
export type { ConnectionInfo, InterceptingServerListener } from './server/interceptors.js';
export * from './values/constants.js';
export type { ClientMethodDefinition, Deserialize, PackageDefinition, Serialize } from './values/definitions.js';
export type { AuthContext, PartialStatusObject } from './values/status.js';
export type { ObjectReadable, ObjectWritable } from './values/streams.js';
