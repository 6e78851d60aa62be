import { Code, type Status } from '@switchyard/core';
import type { RetryThrottle } from '../config/retry-throttle.js';
import type { ParsedServiceConfig } from '../config/service-config.js';
import { type NameEvents, NameWatch } from '../resolving/name-watch.js';
import type { Endpoint } from '../resolving/resolver.js';
import type { ParsedTarget } from '../resolving/target.js';
import { Balanced } from './balanced.js';
import { LastResort } from './last-resort.js';
import { PickFirst } from './pick-first.js';
import type { ActiveState, Policy, PolicyHost } from './policy.js';
import type { SubchannelPool } from './subchannel-pool.js';

/** An error lists this many of the addresses that failed. */
const MAX_LISTED_FAILURES = 16;

/** A channel's resolver and balancing policy, from when it leaves the idle state until it returns there. */
export class Connector implements NameEvents, PolicyHost {
  readonly pool: SubchannelPool;
  /** Both are absent until the first good resolution. */
  config: ParsedServiceConfig | undefined;
  policy: Policy | undefined;

  readonly #target: ParsedTarget;
  readonly #names: NameWatch;
  readonly #lastResort: LastResort;
  readonly #throttle: RetryThrottle;
  readonly #notify: () => void;
  /** A policy of the other kind, which takes over once it has an answer or the current one has none. */
  #successor: Policy | undefined;
  #unresolved: Status | undefined;

  constructor(target: ParsedTarget, pool: SubchannelPool, throttle: RetryThrottle, notify: () => void) {
    this.pool = pool;
    this.#target = target;
    this.#throttle = throttle;
    this.#notify = notify;
    this.#names = new NameWatch(target, pool.settings, this);
    this.#lastResort = new LastResort(pool, notify);
  }

  get state(): ActiveState {
    if (this.policy === undefined) return this.#unresolved === undefined ? 'CONNECTING' : 'TRANSIENT_FAILURE';
    const { state } = this.policy;
    return state === 'TRANSIENT_FAILURE' && this.#lastResort.isTrying ? 'CONNECTING' : state;
  }

  /** Why the state is TRANSIENT_FAILURE. */
  get failure(): Status {
    if (this.policy === undefined && this.#unresolved !== undefined) return this.#unresolved;
    const failures = this.policy?.failures ?? [];
    const more = failures.length > MAX_LISTED_FAILURES ? `; and ${failures.length - MAX_LISTED_FAILURES} more` : '';
    const message =
      failures.length === 0
        ? `${this.#target.name} has no address`
        : `no usable connection to ${failures.slice(0, MAX_LISTED_FAILURES).join('; ')}${more}`;
    return { code: Code.UNAVAILABLE, message };
  }

  start(): void {
    this.pool.wake();
    this.#names.run();
  }

  close(): void {
    this.#names.close();
    this.#successor?.close();
    this.policy?.close();
    this.#lastResort.close();
    this.pool.sleep();
  }

  onEndpoints(endpoints: readonly Endpoint[], authority: string | undefined, config: ParsedServiceConfig): void {
    const { settings } = this.pool;
    const choice = config.balancer ?? settings.balancer;
    const Kind = choice.balancer === undefined ? PickFirst : Balanced;
    this.config = config;
    this.#throttle.configure(config.throttling);
    this.policy ??= new Kind(this);
    if (this.policy instanceof Kind) {
      this.#successor?.close();
      this.#successor = undefined;
    } else {
      this.#successor ??= new Kind(this);
    }
    const plan = { endpoints, authority: settings.authority ?? authority, choice, healthService: config.healthService };
    (this.#successor ?? this.policy).update(plan);
    this.onChange();
  }

  onUnresolved(status: Status): void {
    this.#unresolved = status;
    this.#notify();
  }

  onChange(): void {
    const successor = this.#successor;
    if (successor !== undefined && (successor.state !== 'CONNECTING' || this.policy?.state !== 'READY')) {
      this.policy?.close();
      this.policy = successor;
      this.#successor = undefined;
    }
    if (this.policy !== undefined) this.#lastResort.follow(this.policy.state);
    this.#notify();
  }

  refresh(isUrgent: boolean): void {
    this.#names.refreshSoon(isUrgent);
  }
}
