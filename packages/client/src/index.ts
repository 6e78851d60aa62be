export type { BackoffOptions } from './backoff.js';
export type { Balancer, Picker, ReadyEndpoint } from './balancers.js';
export type { ReplyStream } from './call/reply-stream.js';
export type { Call, StepOptions, WriteOptions } from './call/stepwise-call.js';
export type {
  CallCredentials,
  CallOptions,
  ClientInterceptor,
  CredentialsRequest,
  OutgoingCall,
  ParentCall,
} from './call-options.js';
export { type Channel, createChannel } from './channel.js';
export { type Client, type ClientMethod, createClient } from './client.js';
export { loadServiceConfig } from './config/load.js';
export type { ServiceConfig } from './config/schema.js';
export type { WaitOptions } from './connections/ready-wait.js';
export type { ChannelOptions } from './options.js';
export { type DnsOptions, dnsResolver } from './resolving/dns.js';
export type * from './resolving/resolver.js';
export type { Target } from './resolving/target.js';
