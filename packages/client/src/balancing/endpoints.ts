import { warn } from '@switchyard/core/internal';
import type { Endpoint } from '../api/resolver.js';

let hasWarnedOfWeight = false;

/** An endpoint is known by its addresses, in any order (gRFC A61). */
export function endpointKey({ addresses }: Endpoint): string {
  return addresses.length === 1 ? (addresses[0] as string) : addresses.toSorted().join(' ');
}

export function weightOf({ attributes }: Pick<Endpoint, 'attributes'>): number {
  const weight = attributes?.weight ?? 1;
  if (typeof weight === 'number' && weight > 0 && Number.isFinite(weight)) return weight;
  if (!hasWarnedOfWeight) {
    hasWarnedOfWeight = true;
    const given = typeof weight === 'number' ? weight : `a ${typeof weight}`;
    warn(`A resolver gave ${given} as an endpoint's weight, which counts as 1; give a positive number`);
  }
  return 1;
}
