import type { Channel } from './api/channel.js';
import type { ChannelOptions } from './api/channel-options.js';
import type { Target } from './api/resolver.js';
import { allPolicies } from './balancing/balancers.js';
import { RetryPlan } from './call/retry-plan.js';
import { checkChannelOptions } from './channel/options-schema.js';
import { parseServiceConfig } from './config/service-config.js';
import { builtInResolvers } from './node/built-in-resolvers.js';
import { type ChannelParts, OpenChannel } from './open-channel.js';

export const ALL_PARTS: ChannelParts = {
  checkOptions: checkChannelOptions,
  policies: allPolicies,
  builtInResolvers,
  parseServiceConfig,
  RetryPlan,
};

/**
 * A channel to an address, to addresses in order of preference, or to whatever a resolver's URI names. It connects
 * at its first call. Throws a TypeError for a target or an option that can never work.
 *
 * @example
 * await using channel = createChannel('orders.internal:443', { registry, credentials: tls() });
 */
export function createChannel(target: Target, options: ChannelOptions): Channel {
  return new OpenChannel(target, options, ALL_PARTS);
}

/** For the library's own endless calls, such as a resolver's watch, which must not keep the process alive. */
export function createBackgroundChannel(target: Target, options: ChannelOptions): Channel {
  const checkOptions = (input: ChannelOptions): ChannelOptions & { isBackground: true } => ({
    ...checkChannelOptions(input),
    isBackground: true,
  });
  return new OpenChannel(target, options, { ...ALL_PARTS, checkOptions });
}
