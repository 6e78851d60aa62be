import { defer, guarded } from '@switchyard/core/internal';
import * as z from 'zod/mini';
import type { BalancerWrapper, ParentBalancer } from '../api/balancer.js';
import type { Endpoint } from '../api/resolver.js';
import { checkBalancerConfig, message, policyChoices } from '../util/proto-schemas.js';
import { inSharedScope } from '../util/shared-scope.js';
import { endpointKey } from './endpoints.js';
import { GracefulSwitch } from './graceful-switch.js';
import { reportingTo } from './outcomes.js';
import { PickFirst } from './pick-first.js';
import { alwaysWait, childHost, type LinkPicker, type Plan, type Policy, type PolicyHost } from './policy.js';
import { type ConfiguredPolicy, choosePolicy, type PolicyEntry } from './policy-table.js';

interface ParentConfig {
  readonly balancer: ParentBalancer;
  readonly config: unknown;
  readonly child: ConfiguredPolicy;
}

export function asParent(balancer: ParentBalancer): PolicyEntry {
  return {
    name: balancer.name,
    configure(value, table) {
      const { childPolicy } = checkBalancerConfig(parentSchema, value);
      const choices = childPolicy?.length ? childPolicy : [{ round_robin: {} }];
      const child = choosePolicy(choices.flatMap(Object.entries), table, 'childPolicy');
      if (child.Policy === PickFirst) {
        throw new TypeError('childPolicy: pick_first does not tell endpoints apart; use another, such as round_robin');
      }
      const config = balancer.parseConfig ? balancer.parseConfig(value) : value;
      return { Policy: ParentPolicy, config: { balancer, config, child } };
    },
  };
}

function parentSchema(): z.ZodMiniType<{ childPolicy?: Record<string, unknown>[] | null | undefined }> {
  return message({ childPolicy: z.nullish(policyChoices()) });
}

/** Runs a `ParentBalancer` over its child: the parent hears the outcomes of the child's picks, and ejects endpoints. */
class ParentPolicy implements Policy<ParentConfig> {
  readonly #child: GracefulSwitch;
  /** By `endpointKey`. */
  readonly #ejected = new Set<string>();
  #balancer: ParentBalancer | undefined;
  #wrapper: BalancerWrapper = {};
  /** With the endpoints that the wrapper chose. */
  #plan!: Plan<ParentConfig>;
  #childPicker: LinkPicker = alwaysWait;
  #isChildStale = false;

  constructor(host: PolicyHost) {
    this.#child = new GracefulSwitch(
      childHost(host, (state, picker) => {
        this.#childPicker = picker;
        host.publish(state, this.#pick);
      }),
    );
  }

  update(plan: Plan<ParentConfig>): void {
    const { balancer, config } = plan.config;
    if (balancer !== this.#balancer) this.#wrapWith(balancer);
    this.#plan = plan;
    runHook(() => {
      const endpoints = this.#wrapper.update?.(plan.endpoints, config) ?? plan.endpoints;
      if (!Array.isArray(endpoints) || !endpoints.every((endpoint) => endpoint?.addresses?.length > 0)) {
        throw new TypeError('update() must return a list of endpoints, or nothing');
      }
      this.#plan = { ...plan, endpoints };
    });
    this.#updateChild();
  }

  connect(): void {
    this.#child.connect();
  }

  close(): void {
    this.#unwrap();
    this.#child.close();
  }

  readonly #pick: LinkPicker = (call) => {
    const pick = this.#childPicker(call);
    return call === undefined ? pick : reportingTo(this.#wrapper, pick, call);
  };

  #wrapWith(balancer: ParentBalancer): void {
    this.#unwrap();
    this.#balancer = balancer;
    const setEjected = (endpoint: Endpoint, isEjected: boolean): void => {
      if (balancer === this.#balancer) this.#setEjected(endpointKey(endpoint), isEjected);
    };
    runHook(() => {
      this.#wrapper =
        balancer.wrap({
          eject: (endpoint) => setEjected(endpoint, true),
          restore: (endpoint) => setEjected(endpoint, false),
        }) ?? {};
    });
  }

  #unwrap(): void {
    this.#balancer = undefined;
    this.#isChildStale = false;
    this.#ejected.clear();
    runHook(() => this.#wrapper.close?.());
    this.#wrapper = {};
  }

  /** The child hears of it later: this may be deep inside a call's end, and many changes may come together. */
  #setEjected(key: string, isEjected: boolean): void {
    if (this.#ejected.has(key) === isEjected) return;
    if (isEjected) this.#ejected.add(key);
    else this.#ejected.delete(key);
    if (this.#isChildStale) return;
    this.#isChildStale = true;
    inSharedScope(() => defer(() => this.#isChildStale && this.#updateChild()));
  }

  #updateChild(): void {
    const plan = this.#plan;
    const ejected = new Map(plan.ejected);
    const listed = new Set(this.#ejected.size > 0 ? plan.endpoints.map(endpointKey) : []);
    for (const key of this.#ejected) {
      if (listed.has(key)) ejected.set(key, plan.config.balancer.name);
      else this.#ejected.delete(key);
    }
    this.#isChildStale = false;
    this.#child.update({ ...plan, ejected, config: plan.config.child });
  }
}

function runHook(hook: () => void): void {
  inSharedScope(() => guarded('A balancer', hook, undefined));
}
