import type { TransportProvider } from '@switchyard/core';
import { sharedAcrossCopies } from '@switchyard/core/internal';

function yielding(): WeakSet<object> {
  return sharedAcrossCopies('yieldingProviders.v1', () => new WeakSet<object>());
}

/**
 * Marks a provider that the program did not ask for, and may not know of. It gives way to `register`, and to a host
 * that has the name of its type, as in `worker:50051`.
 */
export function asYielding(provider: TransportProvider): TransportProvider {
  yielding().add(provider);
  return provider;
}

export function isYielding(provider: TransportProvider): boolean {
  return yielding().has(provider);
}
