import { Code, type Status } from '@switchyard/core';
import type { Endpoint } from '../api/resolver.js';
import { GracefulSwitch } from '../balancing/graceful-switch.js';
import { alwaysWait, type LinkPicker, type PickResult, type PolicyHost } from '../balancing/policy.js';
import type { ParsedServiceConfig } from '../config/parsed-config.js';
import type { RetryThrottle } from '../config/retry-throttle.js';
import type { ActiveState } from '../connections/subchannel.js';
import type { SubchannelPool } from '../connections/subchannel-pool.js';
import { type NameEvents, NameWatch } from '../resolving/name-watch.js';
import type { ParsedTarget } from '../resolving/target.js';
import { LastResort } from './last-resort.js';
import type { Routing } from './route.js';
import type { RoutingSettings } from './settings.js';

/** An error lists this many of the addresses that failed. */
const MAX_LISTED_FAILURES = 16;

/** What a channel keeps through idle spells. */
export interface RoutingHost {
  readonly target: ParsedTarget;
  readonly settings: RoutingSettings;
  readonly pool: SubchannelPool;
  readonly throttle: RetryThrottle;
}

/** Routes by a resolver and a policy. */
export class BalancedRouting implements Routing, NameEvents, PolicyHost {
  readonly pool: SubchannelPool;
  config: ParsedServiceConfig | undefined;
  picker: LinkPicker = alwaysWait;

  readonly #host: RoutingHost;
  readonly #names: NameWatch;
  readonly #policy: GracefulSwitch;
  readonly #lastResort: LastResort;
  readonly #onChange: () => void;
  #state: ActiveState = 'CONNECTING';
  /** Why there is no config yet. */
  #unresolved: Status | undefined;

  constructor(host: RoutingHost, onChange: () => void) {
    this.pool = host.pool;
    this.#host = host;
    this.#onChange = onChange;
    this.#names = new NameWatch(host.target, host.settings, this);
    this.#policy = new GracefulSwitch(this);
    this.#lastResort = new LastResort(host.pool, onChange);
  }

  get state(): ActiveState {
    return this.#state === 'TRANSIENT_FAILURE' && this.#lastResort.isTrying ? 'CONNECTING' : this.#state;
  }

  get isTryingSpares(): boolean {
    return this.#lastResort.isTrying;
  }

  failure(pick: PickResult = this.picker(undefined)): Status {
    if (this.#unresolved !== undefined) return this.#unresolved;
    const failures = pick.kind === 'fail' ? pick.failures() : [];
    const more = failures.length > MAX_LISTED_FAILURES ? `; and ${failures.length - MAX_LISTED_FAILURES} more` : '';
    const message =
      failures.length === 0
        ? `${this.#host.target.name} has no address: check the name, and that a server has announced itself under it`
        : `no usable connection to ${failures.slice(0, MAX_LISTED_FAILURES).join('; ')}${more}`;
    return { code: Code.UNAVAILABLE, message };
  }

  start(): void {
    this.pool.wake();
    this.#names.run();
  }

  connect(): void {
    this.#policy.connect();
  }

  close(): void {
    this.#names.close();
    this.#policy.close();
    this.#lastResort.close();
    this.pool.sleep();
  }

  onEndpoints(endpoints: readonly Endpoint[], authority: string | undefined, config: ParsedServiceConfig): void {
    const { settings, throttle } = this.#host;
    this.config = config;
    this.#unresolved = undefined;
    throttle.configure(config.throttling);
    this.#policy.update({
      endpoints,
      authority: settings.authority ?? authority,
      healthService: config.healthService,
      config: config.policy ?? settings.policy,
    });
  }

  onUnresolved(status: Status): void {
    this.#unresolved = status;
    this.publish('TRANSIENT_FAILURE', () => ({ kind: 'fail', failures: () => [] }));
  }

  publish(state: ActiveState, picker: LinkPicker): void {
    this.#state = state;
    this.picker = picker;
    this.#lastResort.follow(state);
    this.#onChange();
  }

  refresh(isUrgent: boolean): void {
    this.#names.refreshSoon(isUrgent);
  }
}
