import type { Balancer } from '../api/balancer.js';
import { fromNumberText, withJsonNames } from '../util/proto-json.js';
import { randomIndex } from '../util/random.js';
import { EndpointPolicy } from './endpoint-policy.js';
import { pickFirstEntry } from './pick-first.js';
import type { PolicyEntry, PolicyTable } from './policy-table.js';

const MAX_CHOICE_COUNT = 10;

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

/** The application's balancers, and then every built-in policy. */
export function allPolicies(custom: readonly Balancer[]): PolicyTable {
  // Other gRPC libraries know least_request by the longer name.
  const builtIn = [roundRobin, leastRequest, { ...leastRequest, name: 'least_request_experimental' }];
  return [...custom.map(asLeaf), pickFirstEntry, ...builtIn.map(asLeaf)];
}

function asLeaf(balancer: Balancer): PolicyEntry {
  return {
    name: balancer.name,
    configure: (config) => ({
      Policy: EndpointPolicy,
      config: { balancer, config: balancer.parseConfig ? balancer.parseConfig(config) : config },
    }),
  };
}
