import { dnsResolver, type Resolution, type Resolver, type ResolverTarget } from '@switchyard/client';
import type { OptionReader } from '@switchyard/grpc-js/internal';
import { DEFAULT_PORT } from './addresses.js';

/** DNS as grpc-js uses it: the port is 443 by default, and calls do not wait for the service config in a TXT record. */
export function grpcJsDns(read: OptionReader): Resolver {
  const minIntervalMs = read('grpc.dns_min_time_between_resolutions_ms');
  const forAddresses = dnsResolver({ minIntervalMs });
  const wantsConfig = read('grpc.service_config_disable_resolution') !== 1;
  return {
    scheme: 'dns',
    validate: (target) => forAddresses.validate?.(withDefaultPort(target)),
    watch(given, listener) {
      const target = withDefaultPort(given);
      if (!wantsConfig) return forAddresses.watch(target, listener);
      let serviceConfig: Resolution['serviceConfig'];
      const addresses = forAddresses.watch(target, {
        onResolved: (resolution) => listener.onResolved({ ...resolution, serviceConfig }),
        onError: (error) => listener.onError(error),
      });
      const config = dnsResolver({ minIntervalMs, serviceConfig: true }).watch(target, {
        onResolved(resolution) {
          if ((resolution.serviceConfig ?? serviceConfig) === undefined) return;
          serviceConfig = resolution.serviceConfig;
          listener.onResolved(resolution);
        },
        // The look-up of the addresses reports the same failure.
        onError() {},
      });
      return {
        refresh: () => void [addresses.refresh?.(), config.refresh?.()],
        close: () => void [addresses.close?.(), config.close?.()],
      };
    },
  };
}

/** grpc-js takes any text for a target, and fails the calls of one that makes no sense. */
export function failingResolver(error: unknown): Resolver {
  return {
    scheme: 'invalid',
    watch(_target, listener) {
      listener.onError(error);
      return { refresh: () => listener.onError(error) };
    },
  };
}

function withDefaultPort(target: ResolverTarget): ResolverTarget {
  const { authority, path } = target;
  return { authority, path, defaultPort: DEFAULT_PORT, nameLookup: target.nameLookup?.bind(target) };
}
