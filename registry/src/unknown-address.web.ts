import type { Address } from './address.js';

/** A browser has neither `tcp:` nor an environment that names plugins. */
export function explainUnknown(_address: Address | undefined, types: readonly string[]): string {
  return `write it as type:endpoint, such as web:https://host/prefix; the known types are ${types.join(', ')}`;
}
