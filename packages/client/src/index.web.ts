// All of the client that needs no Node.
export type * from './api/balancer.js';
export type {
  CallCredentials,
  CallOptions,
  ClientInterceptor,
  CredentialsRequest,
  OutgoingCall,
  ParentCall,
  WaitOptions,
} from './api/call-options.js';
export type { Channel } from './api/channel.js';
export type { ChannelOptions } from './api/channel-options.js';
export type * from './api/resolver.js';
export type { ServiceConfig } from './api/service-config.js';
export type * from './api/streams.js';
export { borrowReply } from './borrow-reply.js';
export { type Client, type ClientMethod, type ClientOptions, createClient } from './client.js';
export { createChannel } from './create-channel.js';
export type { BackoffOptions } from './util/backoff.js';
