import { Code } from '@switchyard/core';
import type { Balancer, PickedCall, Picker, ReadyEndpoint } from '../api/balancer.js';
import { pluginFailure } from '../util/plugin-failure.js';
import { randomIndex } from '../util/random.js';
import { inSharedScope } from '../util/shared-scope.js';
import type { Member } from './member.js';
import { Members } from './members.js';
import { reportingTo } from './outcomes.js';
import { alwaysWait, type LinkPicker, type Plan, type Policy, type PolicyHost } from './policy.js';

interface BalancerConfig {
  readonly balancer: Balancer;
  readonly config: unknown;
}

/** Keeps every endpoint connected, and lets a `Balancer` choose among those that are ready and healthy. */
export class EndpointPolicy implements Policy<BalancerConfig> {
  readonly #host: PolicyHost;
  readonly #members: Members;
  #config!: BalancerConfig;
  #ready: readonly Member[] = [];
  /** Made at the first pick after the ready members have changed. */
  #choose: ((call: PickedCall) => Member | undefined) | undefined;

  constructor(host: PolicyHost) {
    this.#host = host;
    this.#members = new Members(host, false, () => this.#aggregate());
  }

  update(plan: Plan<BalancerConfig>): void {
    this.#config = plan.config;
    this.#choose = undefined;
    this.#members.update(plan);
    this.#aggregate();
  }

  /** This policy is never idle. */
  connect(): void {}

  close(): void {
    this.#members.close();
  }

  #aggregate(): void {
    const members = this.#members.all;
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
      return reportingTo(this.#config.balancer, member.pick(call), call);
    } catch (error) {
      return { kind: 'drop', status: pluginFailure(error, Code.UNAVAILABLE, 'the balancer failed') };
    }
  };

  readonly #pickFailed: LinkPicker = () => this.#members.failed;

  #createChooser(): (call: PickedCall) => Member | undefined {
    const { balancer, config } = this.#config;
    const members = new Map<ReadyEndpoint, Member>(this.#ready.map((member) => [member.endpoint, member]));
    const picker: Picker<ReadyEndpoint> = inSharedScope(() => balancer.createPicker([...members.keys()], config));
    return ({ method, metadata }) => members.get(picker({ method, metadata }));
  }
}
