// The client for browsers and edge runtimes. It needs nothing of Node's.
import type { Channel } from '@switchyard/client';
import { type BasicChannelOptions, createBasicChannel } from '@switchyard/client/internal';
import type { TransportProvider } from '@switchyard/core';
import { createRegistry, type Registry, type ResolvedAddress } from '@switchyard/registry';
import { resolveAddress } from '@switchyard/registry/internal';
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
  type OutputOf,
  type Service,
  type StatusDetail,
  StatusError,
  textKey,
} from '@switchyard/core';
export { createRegistry, type Registry } from '@switchyard/registry';

/** A page's channel has no resolvers, balancers, service config, keepalive or observers. */
export interface ChannelOptions extends Omit<BasicChannelOptions, 'registry'> {
  /** The transports to use. Default: `web:`, `ws:` and `wss:`. */
  readonly registry?: Registry | undefined;
}

/** A new registry that holds `web:`, `ws:` and `wss:`. */
export function createDefaultRegistry(): Registry {
  return createRegistry(builtInTransports());
}

/**
 * A channel to one address.
 *
 * @example
 * const orders = createClient(Orders, createChannel('web:/rpc'));
 */
export function createChannel(address: string, options: ChannelOptions = {}): Channel {
  return createBasicChannel(address, { ...options, registry: options.registry ?? { resolve: resolveBuiltIn } });
}

function builtInTransports(): TransportProvider[] {
  return [fetchTransport() as TransportProvider, wsTransport(), wssTransport()];
}

/** Not by a whole registry, whose checks a page then carries only if it has plugins. */
function resolveBuiltIn(address: string): ResolvedAddress {
  return resolveAddress(address, new Map(builtInTransports().map((provider) => [provider.type, provider])));
}
