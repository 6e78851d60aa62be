export type { BackoffOptions } from './backoff.js';
export type { Balancer, PickedCall, Picker, ReadyEndpoint } from './balancers.js';
export type {
  CallCredentials,
  CallOptions,
  ClientInterceptor,
  CredentialsRequest,
  OutgoingCall,
  ParentCall,
  WaitOptions,
} from './call-options.js';
export { type Channel, createChannel } from './channel.js';
export { type Client, type ClientMethod, createClient } from './client.js';
export { loadServiceConfig } from './config/load.js';
export type { ServiceConfig } from './config/types.js';
export type { ChannelOptions } from './options.js';
export { type DnsOptions, dnsResolver } from './resolving/dns.js';
export type * from './resolving/resolver.js';
export type * from './streams.js';
