import type * as grpc from '@grpc/grpc-js';
import type { Channel } from '@switchyard/client';
import { carryOver } from '../credentials.js';
import { type GrpcJsChannelOptions, toGrpcJsChannel } from './channel.js';
import { type PortableOptions, translateOptions } from './options.js';

/** Channel options, which take precedence over those that the grpc-js client was given. */
export interface GrpcJsChannelFactoryOptions extends PortableOptions, GrpcJsChannelOptions {}

/**
 * For the `channelFactoryOverride` option of a grpc-js client. `open` is `createChannel`, or a function of your own
 * that calls it. It gets the client's address, and the client's `grpc.*` options in Switchyard's terms.
 */
export function toGrpcJsChannelFactory(
  open: (address: string, options: PortableOptions) => Channel,
  { minSecurityLevel, ...own }: GrpcJsChannelFactoryOptions = {},
): (address: string, credentials: grpc.ChannelCredentials, options: grpc.ChannelOptions) => grpc.Channel {
  if (typeof open !== 'function') throw new TypeError('toGrpcJsChannelFactory() takes createChannel first');
  return (address, theirCredentials, theirOptions) => {
    const credentials = own.credentials ?? carryOver(theirCredentials, 'toGrpcJsChannelFactory()');
    if (own.callCredentials === undefined && hasCallCredentials(theirCredentials)) {
      throw new TypeError(
        'Switchyard cannot read call credentials that were composed into grpc-js channel credentials: give ' +
          'toGrpcJsChannelFactory() the option callCredentials, as fromGrpcJsCallCredentials(yours)',
      );
    }
    const channel = open(address, { ...translateOptions(theirOptions), ...own, credentials });
    return toGrpcJsChannel(channel, { minSecurityLevel });
  };
}

/** grpc-js has no public way to ask. Some releases give all channel credentials this field, with an empty value. */
function hasCallCredentials(credentials: grpc.ChannelCredentials | null): boolean {
  const inner = (credentials as { callCredentials?: grpc.CallCredentials } | null)?.callCredentials;
  return inner !== undefined && !inner._equals((inner.constructor as typeof grpc.CallCredentials).createEmpty());
}
