import { setImmediate as nextTurn } from 'node:timers/promises';
import { allPolicies, type LinkPicker, openChannel, type PolicyEntry } from '@switchyard/client/internal';
import {
  Code,
  createDefaultRegistry,
  createServer,
  type Endpoint,
  loadProto,
  Metadata,
  type Method,
  type PickedCall,
  type Resolver,
  type ResolverListener,
} from '@switchyard/grpc';
import { median } from './compare.js';
import { ECHO_PROTO } from './peers/library.js';

/** What one balancer costs with so many endpoints. */
export interface FleetCosts {
  readonly balancer: string;
  readonly endpoints: number;
  readonly pickNanos: number;
  readonly updateMs: number;
}

const BALANCERS = {
  round_robin: {},
  least_request: {},
  weighted_round_robin: {},
  ring_hash: { requestHashHeader: 'key' },
  outlier_detection: { failurePercentageEjection: {} },
};
const KEYS = 20_000;
const OK = { code: Code.OK, message: '' };

export async function measureFleets(sizes = [100, 1000], rounds = 21): Promise<FleetCosts[]> {
  const method = (await loadProto(ECHO_PROTO)).service('demo.Echo').methods.unary as Method;
  const calls = Array.from({ length: KEYS }, (_, key) => ({ method, metadata: new Metadata({ key: `user-${key}` }) }));
  const endpoints = Array.from({ length: Math.max(...sizes) + 1 }, (_, index) => ({
    addresses: [`inproc:fleet-${index}`],
    attributes: { weight: 1 + (index % 2) },
  }));
  await using server = createServer();
  for (const { addresses } of endpoints) await server.listen(addresses[0] as string);
  const costs: FleetCosts[] = [];
  for (const [balancer, config] of Object.entries(BALANCERS)) {
    for (const size of sizes) {
      const figures = await measure({ [balancer]: config }, endpoints.slice(0, size + 1), calls, rounds);
      costs.push({ balancer, endpoints: size, ...figures });
    }
  }
  return costs;
}

/** The first of the endpoints is the one that comes and goes. */
async function measure(
  policy: Record<string, unknown>,
  endpoints: readonly Endpoint[],
  calls: readonly PickedCall[],
  rounds: number,
): Promise<Pick<FleetCosts, 'pickNanos' | 'updateMs'>> {
  let listener!: ResolverListener;
  let picker!: LinkPicker;
  const resolver: Resolver = {
    scheme: 'fleet',
    watch(_target, given) {
      listener = given;
      return {};
    },
  };
  const tap = (entry: PolicyEntry): PolicyEntry =>
    entry.name in policy
      ? tapped(entry, (published) => {
          picker = published;
        })
      : entry;
  const serviceConfig = { loadBalancingConfig: [policy] };
  const options = { registry: createDefaultRegistry(), resolvers: [resolver], serviceConfig };
  await using channel = openChannel('fleet:', options, allPolicies([]).map(tap));
  const picks = (call: PickedCall | undefined): boolean => {
    const pick = picker(call);
    if (pick.kind === 'link') pick.onDone?.(OK);
    return pick.kind === 'link';
  };

  channel.connect();
  const pickNanos: number[] = [];
  const updateMs: number[] = [];
  for (let round = 0; round < rounds; round++) {
    const listed = endpoints.slice(round % 2);
    const updatedAt = performance.now();
    listener.onResolved({ endpoints: listed });
    picks(calls[0]);
    updateMs.push(performance.now() - updatedAt);
    do await nextTurn();
    while (calls.filter(picks).length < calls.length);
    const pickedAt = performance.now();
    if (!calls.every(picks)) throw new Error('A pick found no connection');
    pickNanos.push((1e6 * (performance.now() - pickedAt)) / calls.length);
  }
  return { pickNanos: median(pickNanos), updateMs: median(updateMs) };
}

/** The same policy, which also shows each picker that it publishes. */
function tapped(entry: PolicyEntry, onPicker: (picker: LinkPicker) => void): PolicyEntry {
  return {
    name: entry.name,
    configure(value, table) {
      const { Policy, config } = entry.configure(value, table);
      class Tapped extends Policy {
        constructor(host: ConstructorParameters<typeof Policy>[0]) {
          super({
            ...host,
            publish(state, picker) {
              onPicker(picker);
              host.publish(state, picker);
            },
          });
        }
      }
      return { Policy: Tapped, config };
    },
  };
}
