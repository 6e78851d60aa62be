import type { Resolver } from '../api/resolver.js';

/** A page can neither ask DNS nor dial a host's port. */
export function builtInResolvers(): Resolver[] {
  return [];
}
