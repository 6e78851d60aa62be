import type { Balancer, ParentBalancer } from '../api/balancer.js';
import { fromNumberText, withJsonNames } from '../util/proto-json.js';
import { randomIndex } from '../util/random.js';
import { EndpointPolicy } from './endpoint-policy.js';
import { outlierDetection } from './outlier-detection.js';
import { asParent } from './parent-policy.js';
import { pickFirstEntry } from './pick-first.js';
import type { PolicyEntry, PolicyTable } from './policy-table.js';
import { ringHashEntry } from './ring-hash.js';
import { weightedRoundRobin } from './weighted-round-robin.js';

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

let builtIn: PolicyTable | undefined;

/** The application's balancers, and then every built-in policy. */
export function allPolicies(custom: readonly (Balancer | ParentBalancer)[]): PolicyTable {
  builtIn ??= builtInPolicies();
  if (custom.length === 0) return builtIn;
  return [
    ...custom.map((balancer) => ('createPicker' in balancer ? asLeaf(balancer) : asParent(balancer))),
    ...builtIn,
  ];
}

function builtInPolicies(): PolicyTable {
  const renamed = [asLeaf(leastRequest), ringHashEntry, asParent(outlierDetection)];
  return [
    pickFirstEntry,
    asLeaf(roundRobin),
    asLeaf(weightedRoundRobin),
    // Other gRPC libraries know these by the longer name.
    ...renamed.flatMap((entry) => [entry, { ...entry, name: `${entry.name}_experimental` }]),
  ];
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
