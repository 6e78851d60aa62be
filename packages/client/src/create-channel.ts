import type { Channel } from './api/channel.js';
import type { ChannelOptions } from './api/channel-options.js';
import type { Target } from './api/resolver.js';
import { allPolicies } from './balancing/balancers.js';
import type { PolicyTable } from './balancing/policy-table.js';
import { RetryPlan } from './call/retry-plan.js';
import { checkChannelOptions } from './channel/options-schema.js';
import type { Route } from './channel/route.js';
import { BalancedRouting } from './channel/routing.js';
import { routingSettingsFrom } from './channel/settings.js';
import { builtInResolvers } from './node/built-in-resolvers.js';
import { OpenChannel } from './open-channel.js';
import { parseTarget } from './resolving/target.js';

/**
 * A channel to an address, to addresses in order of preference, or to whatever a resolver's URI names. It connects
 * at its first call. Throws a TypeError for a target or an option that can never work.
 *
 * @example
 * await using channel = createChannel('orders.internal:443', { registry, credentials: tls() });
 */
export function createChannel(target: Target, options: ChannelOptions): Channel {
  return openChannel(target, checkChannelOptions(options));
}

/** For the library's own endless calls, such as a resolver's watch, which must not keep the process alive. */
export function createBackgroundChannel(target: Target, options: ChannelOptions): Channel {
  return openChannel(target, { ...checkChannelOptions(options), isBackground: true });
}

/** Takes options that have been checked. */
export function openChannel(
  given: Target,
  options: ChannelOptions & { readonly isBackground?: boolean },
  policies?: PolicyTable,
): Channel {
  const { balancers } = options;
  let table = policies;
  const settings = routingSettingsFrom(options, () => (table ??= allPolicies(balancers ?? [])));
  const target = parseTarget(given, settings, builtInResolvers());
  const route: Route = {
    name: target.name,
    providers: target.providers,
    createRouting: (pool, throttle, onChange) => new BalancedRouting({ target, settings, pool, throttle }, onChange),
  };
  return new OpenChannel(route, settings, RetryPlan);
}
