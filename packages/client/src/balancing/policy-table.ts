import { messageOf } from '@switchyard/core/internal';
import type { Policy, PolicyHost } from './policy.js';

/** A policy with its checked config. A running policy of the same class takes a new config in its stride. */
export interface ConfiguredPolicy<Config = unknown> {
  readonly Policy: new (host: PolicyHost) => Policy<Config>;
  readonly config: Config;
}

/** One row of the table. */
export interface PolicyEntry {
  /** The policy's key in a service config's `loadBalancingConfig`. */
  readonly name: string;
  /** Throws if the value under that key is bad. A policy that has children chooses them from `table`. */
  configure(config: Readonly<Record<string, unknown>>, table: PolicyTable): ConfiguredPolicy;
}

/** The policies that a channel knows. Of two with one name, the first counts. */
export type PolicyTable = readonly PolicyEntry[];

/** Takes the first of the named policies that is known, and checks its config. */
export function choosePolicy(
  candidates: readonly (readonly [name: string, config: unknown])[],
  table: PolicyTable,
  subject: string,
): ConfiguredPolicy {
  for (const [name, value] of candidates) {
    const entry = table.find((known) => known.name === name);
    if (entry === undefined) continue;
    try {
      const config = value ?? {};
      if (typeof config !== 'object' || Array.isArray(config)) throw new TypeError('its config must be an object');
      return entry.configure(config as Readonly<Record<string, unknown>>, table);
    } catch (cause) {
      throw new TypeError(`Invalid ${subject}: ${name}: ${messageOf(cause)}`, { cause });
    }
  }
  const asked = candidates.map(([name]) => JSON.stringify(name)).join(', ');
  const names = [...new Set(['pick_first', ...table.map(({ name }) => name)])].join(', ');
  throw new TypeError(`Invalid ${subject}: no balancer is known as ${asked}; the known ones are ${names}`);
}
