import type { Metadata, Method } from '@switchyard/core';
import { messageOf } from '@switchyard/core/internal';
import { fromNumberText, withJsonNames } from './config/proto-json.js';

/**
 * Spreads calls over a channel's endpoints. The channel keeps every endpoint connected and checks its
 * health; the balancer only chooses among those that are ready.
 */
export interface Balancer {
  /** Its key in a service config's `loadBalancingConfig`. */
  readonly name: string;
  /** Checks the value under that key, throwing if it is bad, and returns what `createPicker` will be given. */
  parseConfig?(config: Readonly<Record<string, unknown>>): unknown;
  /** Called whenever the ready endpoints change, and never with none. */
  createPicker<Ready extends ReadyEndpoint>(endpoints: readonly Ready[], config: unknown): Picker<Ready>;
}

/** Chooses the endpoint for one attempt. If it throws, the call fails and is not retried. */
export type Picker<Ready> = (call: PickedCall) => Ready;

export interface PickedCall {
  readonly method: Method;
  readonly metadata: Metadata;
}

export interface ReadyEndpoint {
  /** The one of its addresses that is connected. */
  readonly address: string;
  /** As its resolver gave them. */
  readonly attributes: Readonly<Record<string, unknown>>;
  /** This channel's calls that are open on it now. */
  readonly openCalls: number;
}

/** pick_first connects to one address only, so it is no Balancer. */
export type BalancerChoice =
  | { readonly balancer: undefined; readonly shuffle: boolean }
  | { readonly balancer: Balancer; readonly config: unknown };

export const PICK_FIRST: BalancerChoice = { balancer: undefined, shuffle: false };

const MAX_CHOICE_COUNT = 10;

export const randomIndex = (length: number): number => Math.floor(Math.random() * length);

const roundRobin: Balancer = {
  name: 'round_robin',
  createPicker(endpoints) {
    let index = randomIndex(endpoints.length);
    return () => {
      index = (index + 1) % endpoints.length;
      return endpoints[index] as (typeof endpoints)[number];
    };
  },
};

/** Takes the least busy of a few endpoints drawn at random (gRFC A48). */
const leastRequest: Balancer = {
  name: 'least_request',
  parseConfig(config) {
    const choiceCount = fromNumberText(withJsonNames(config).choiceCount ?? 2);
    if (!Number.isInteger(choiceCount) || Number(choiceCount) < 2) throw new TypeError('choiceCount must be 2 or more');
    return Math.min(Number(choiceCount), MAX_CHOICE_COUNT);
  },
  createPicker(endpoints, choiceCount) {
    const draw = (): (typeof endpoints)[number] =>
      endpoints[randomIndex(endpoints.length)] as (typeof endpoints)[number];
    return () => {
      let best = draw();
      for (let drawn = 1; drawn < (choiceCount as number); drawn++) {
        const other = draw();
        if (other.openCalls < best.openCalls) best = other;
      }
      return best;
    };
  },
};

/** Other gRPC libraries know least_request by the longer name. */
const BUILT_IN = [roundRobin, leastRequest, { ...leastRequest, name: 'least_request_experimental' }];

/** Takes the first of the named balancers that is known, and checks its config. */
export function chooseBalancer(
  candidates: readonly (readonly [name: string, config: unknown])[],
  custom: readonly Balancer[],
  subject: string,
): BalancerChoice {
  const known = [...custom, ...BUILT_IN];
  for (const [name, config] of candidates) {
    const balancer = known.find((candidate) => candidate.name === name);
    if (balancer === undefined && name !== 'pick_first') continue;
    try {
      return configure(balancer, config ?? {});
    } catch (cause) {
      throw new TypeError(`Invalid ${subject}: ${name}: ${messageOf(cause)}`, { cause });
    }
  }
  const asked = candidates.map(([name]) => JSON.stringify(name)).join(', ');
  const names = ['pick_first', ...known.map(({ name }) => name)].join(', ');
  throw new TypeError(`Invalid ${subject}: no balancer is known as ${asked}; the known ones are ${names}`);
}

function configure(balancer: Balancer | undefined, value: unknown): BalancerChoice {
  if (typeof value !== 'object' || Array.isArray(value)) throw new TypeError('its config must be an object');
  const config = value as Readonly<Record<string, unknown>>;
  if (balancer !== undefined) return { balancer, config: balancer.parseConfig ? balancer.parseConfig(config) : config };
  const shuffle = withJsonNames(config).shuffleAddressList ?? false;
  if (typeof shuffle !== 'boolean') throw new TypeError('shuffleAddressList must be true or false');
  return { balancer, shuffle };
}
