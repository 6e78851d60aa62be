import { Code } from '@switchyard/core';
import type { Balancer, PickedCall, Picker, ReadyEndpoint } from '../api/balancer.js';
import { pluginFailure } from '../util/plugin-failure.js';
import { randomIndex } from '../util/random.js';
import { inSharedScope } from '../util/shared-scope.js';
import { Member } from './member.js';
import { alwaysWait, childHost, type LinkPicker, type Plan, type Policy, type PolicyHost } from './policy.js';

interface BalancerConfig {
  readonly balancer: Balancer;
  readonly config: unknown;
}

/** Keeps every endpoint connected, and lets a `Balancer` choose among those that are ready and healthy. */
export class EndpointPolicy implements Policy<BalancerConfig> {
  readonly #host: PolicyHost;
  readonly #memberHost: PolicyHost;
  #config!: BalancerConfig;
  /** By their addresses, in any order. */
  #members = new Map<string, Member>();
  #ready: readonly Member[] = [];
  /** Made at the first pick after the ready members have changed. */
  #choose: ((call: PickedCall) => Member | undefined) | undefined;
  #isUpdating = false;

  constructor(host: PolicyHost) {
    this.#host = host;
    this.#memberHost = childHost(host, () => this.#aggregate());
  }

  update(plan: Plan<BalancerConfig>): void {
    const earlier = this.#members;
    this.#config = plan.config;
    this.#members = new Map();
    this.#choose = undefined;
    this.#isUpdating = true;
    for (const endpoint of plan.endpoints) {
      const key = endpoint.addresses.toSorted().join(' ');
      if (this.#members.has(key)) continue;
      const member = earlier.get(key) ?? new Member(this.#memberHost);
      earlier.delete(key);
      this.#members.set(key, member);
      member.update({ ...plan, endpoints: [endpoint] });
    }
    for (const member of earlier.values()) member.close();
    this.#isUpdating = false;
    this.#aggregate();
  }

  /** This policy is never idle. */
  connect(): void {}

  close(): void {
    for (const member of this.#members.values()) member.close();
  }

  #aggregate(): void {
    if (this.#isUpdating) return;
    const members = [...this.#members.values()];
    const ready = members.filter(({ state }) => state === 'READY');
    if (ready.length !== this.#ready.length || ready.some((member, i) => member !== this.#ready[i])) {
      this.#ready = ready;
      this.#choose = undefined;
    }
    if (ready.length > 0) this.#host.publish('READY', this.#pickReady);
    else if (members.some(({ state }) => state === 'CONNECTING')) this.#host.publish('CONNECTING', alwaysWait);
    else this.#host.publish('TRANSIENT_FAILURE', this.#pickFailed);
  }

  readonly #pickReady: LinkPicker = (call) => {
    if (call === undefined) return (this.#ready[randomIndex(this.#ready.length)] as Member).pick(call);
    try {
      this.#choose ??= this.#createChooser();
      const member = this.#choose(call);
      if (member === undefined) throw new TypeError('a picker must return one of the endpoints that it was given');
      return member.pick(call);
    } catch (error) {
      return { kind: 'drop', status: pluginFailure(error, Code.UNAVAILABLE, 'the balancer failed') };
    }
  };

  readonly #pickFailed: LinkPicker = () => ({
    kind: 'fail',
    failures: () => [...this.#members.values()].flatMap((member) => member.failures),
  });

  #createChooser(): (call: PickedCall) => Member | undefined {
    const { balancer, config } = this.#config;
    const members = new Map<ReadyEndpoint, Member>(this.#ready.map((member) => [member.endpoint, member]));
    const picker: Picker<ReadyEndpoint> = inSharedScope(() => balancer.createPicker([...members.keys()], config));
    return ({ method, metadata }) => members.get(picker({ method, metadata }));
  }
}
