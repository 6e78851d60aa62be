import type { Resolver, ResolverTarget } from '../api/resolver.js';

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
