import { formatHostPort, isIP } from '@switchyard/core/internal';
import { parseHostPort } from './host-port.js';
import type { Resolver, ResolverTarget } from './resolver.js';

/** A resolver whose answer depends on the target alone: one endpoint for each address. */
export function fixedResolver(scheme: string, addressesOf: (target: ResolverTarget) => readonly string[]): Resolver {
  return {
    scheme,
    validate: addressesOf,
    watch(target, listener) {
      listener.onResolved({ endpoints: addressesOf(target).map((address) => ({ addresses: [address] })) });
      return {};
    },
  };
}

/** `ipv4:10.0.0.1:50051,10.0.0.2` and `ipv6:[::1]:50051,::2`. */
export function ipResolver(family: 4 | 6): Resolver {
  return fixedResolver(`ipv${family}`, ({ path, defaultPort }) =>
    path.split(',').map((text) => {
      const address = parseHostPort(text.trim(), defaultPort);
      if (isIP(address.host) !== family) throw new TypeError(`"${address.host}" is not an IPv${family} address`);
      return `tcp:${formatHostPort(address.host, address.port)}`;
    }),
  );
}
