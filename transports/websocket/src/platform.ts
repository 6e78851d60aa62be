// The package `ws` and Node's HTTP are loaded when an address is first used.
import type { Binding, MessageDialContext, MessageLink } from '@switchyard/core';
import type { WebSocketAddress } from './address.js';
import type { Listening } from './listening.js';

export async function dial(address: WebSocketAddress, context: MessageDialContext): Promise<MessageLink> {
  return (await import('./node/dial.js')).dial(address, context);
}

/** The binding's endpoint is `host:port`. */
export async function listen(
  address: WebSocketAddress,
  accept: (link: MessageLink) => void,
  listening: Listening,
): Promise<Binding> {
  return (await import('./node/listen.js')).listen(address, accept, listening);
}
