// The client for browsers and edge runtimes. It needs nothing of Node's.
import type { Channel, Target } from '@switchyard/client';
import { type BasicChannelOptions, createBasicChannel } from '@switchyard/client/internal';
import { createRegistry, type Registry } from '@switchyard/registry';
import { fetchTransport } from '@switchyard/transport-web';
import { wssTransport, wsTransport } from '@switchyard/transport-websocket';

export {
  borrowReply,
  type Call,
  type CallCredentials,
  type CallOptions,
  type Channel,
  type Client,
  type ClientInterceptor,
  type ClientOptions,
  createClient,
  type OutgoingCall,
  type Target,
} from '@switchyard/client';
export {
  binaryKey,
  bytesCodec,
  Code,
  type Codec,
  codeName,
  createContextKey,
  type InputOf,
  insecure,
  jsonCodec,
  local,
  Metadata,
  type MetadataInit,
  type Method,
  type Observer,
  type OutputOf,
  type Service,
  type StatusDetail,
  StatusError,
  textKey,
} from '@switchyard/core';
export { createRegistry, type Registry } from '@switchyard/registry';

/** A page's channel has no resolvers, balancers or service config. */
export interface ChannelOptions extends Omit<BasicChannelOptions, 'registry'> {
  /** The transports to use. Default: `web:`, `ws:` and `wss:`. */
  readonly registry?: Registry | undefined;
}

/** A new registry that holds `web:`, `ws:` and `wss:`. */
export function createDefaultRegistry(): Registry {
  return createRegistry([fetchTransport(), wsTransport(), wssTransport()]);
}

/**
 * A channel to an address, or to addresses in order of preference.
 *
 * @example
 * const orders = createClient(Orders, createChannel('web:/rpc'));
 */
export function createChannel(target: Target, options: ChannelOptions = {}): Channel {
  return createBasicChannel(target, { ...options, registry: options.registry ?? createDefaultRegistry() });
}
