import { PeerTimeout } from '@switchyard/core/internal';
import type { ReadyEndpoint } from '../api/balancer.js';
import type { Endpoint } from '../api/resolver.js';
import { MIN_CONNECT_TIMEOUT_MS } from '../connections/dial-schedule.js';
import type { Link } from '../connections/link.js';
import type { ActiveState } from '../connections/subchannel.js';
import { HealthWatch } from './health-watch.js';
import { PickFirst } from './pick-first.js';
import { childHost, type LinkPicker, type Plan, type Policy, type PolicyHost, WAIT } from './policy.js';

/** The policy for one endpoint: a connection to any of its addresses, and the health that the server reports there. */
export class Member implements Policy {
  /** All that an application's balancer is shown. */
  readonly endpoint = { address: '', attributes: {} as ReadyEndpoint['attributes'], openCalls: 0 };

  readonly #host: PolicyHost;
  readonly #connection: PickFirst;
  #plan!: Plan;
  #isWanted: boolean;
  /** The balancer that has ejected the endpoint. */
  #ejectedBy: string | undefined;
  #healthService: string | undefined;
  #health: HealthWatch | undefined;
  /** What is wrong with the server's health. Both fields outlast a connection, so reconnecting hides nothing. */
  #illness: string | undefined;
  #verdictTimeout: PeerTimeout | undefined;

  /** A lazy member is IDLE until `connect`. From then on it reconnects by itself, as any other does. */
  constructor(host: PolicyHost, isLazy: boolean) {
    this.#isWanted = !isLazy;
    this.#host = host;
    this.#connection = new PickFirst(childHost(host, () => this.#onConnectionChange()));
  }

  /** The endpoint as the resolver gave it. */
  get listing(): Endpoint {
    return this.#plan.endpoints[0] as Endpoint;
  }

  get state(): ActiveState {
    if (this.#ejectedBy !== undefined) return 'TRANSIENT_FAILURE';
    if (!this.#isWanted) return 'IDLE';
    return this.#illness === undefined ? (this.#health ?? this.#connection).state : 'TRANSIENT_FAILURE';
  }

  get failures(): string[] {
    if (this.#ejectedBy !== undefined) return [`${this.listing.addresses[0]} (ejected by ${this.#ejectedBy})`];
    return this.#illness === undefined ? this.#connection.failures : [this.#illness];
  }

  /** The plan has this member's endpoint alone. */
  update(plan: Plan, ejectedBy?: string): void {
    this.#plan = plan;
    this.#ejectedBy = ejectedBy;
    this.endpoint.attributes = this.listing.attributes ?? {};
    if (plan.healthService !== this.#healthService) this.#conclude(undefined);
    this.#healthService = plan.healthService;
    if (this.#isWanted) this.#connection.update({ ...plan, config: { shuffle: false } });
  }

  connect(): void {
    if (this.#isWanted) return;
    this.#isWanted = true;
    this.update(this.#plan, this.#ejectedBy);
  }

  readonly pick: LinkPicker = (call) => {
    const { link } = this.#connection;
    const { state } = this;
    if (state === 'TRANSIENT_FAILURE') return { kind: 'fail', failures: () => this.failures };
    if (state !== 'READY' || link === undefined) return WAIT;
    if (call === undefined) return { kind: 'link', link };
    this.endpoint.openCalls++;
    return { kind: 'link', link, endpoint: this.listing, onDone: this.#onDone };
  };

  close(): void {
    // A `connect` that was deferred must find nothing to do.
    this.#isWanted = true;
    this.#verdictTimeout?.cancel();
    this.#health?.close();
    this.#connection.close();
  }

  readonly #onDone = (): void => {
    this.endpoint.openCalls--;
  };

  #publish(): void {
    this.#host.publish(this.state, this.pick);
  }

  #onConnectionChange(): void {
    const { link, state } = this.#connection;
    this.endpoint.address = link?.address ?? '';
    if (this.#health?.link !== link || this.#health?.service !== this.#healthService) this.#watchHealth(link);
    if (state === 'TRANSIENT_FAILURE') this.#conclude(undefined);
    if (state === 'IDLE') this.#connection.connect();
    else this.#publish();
  }

  #watchHealth(link: Link | undefined): void {
    this.#health?.close();
    this.#health = undefined;
    if (link === undefined || this.#healthService === undefined) return;
    const onChange = (): void => {
      this.#conclude(health.state === 'READY' ? undefined : `${link.address} (${health.failure})`);
      this.#publish();
    };
    const health = new HealthWatch(link, this.#healthService, this.#host.pool.settings, onChange);
    const timeoutMs = this.#host.pool.settings.connectTimeoutMs ?? MIN_CONNECT_TIMEOUT_MS;
    this.#health = health;
    this.#verdictTimeout ??= new PeerTimeout(timeoutMs, () => {
      this.#conclude(`${link.address} (its health check gave no answer within ${timeoutMs} ms)`);
      this.#publish();
    });
  }

  #conclude(illness: string | undefined): void {
    this.#illness = illness;
    this.#verdictTimeout?.cancel();
    this.#verdictTimeout = undefined;
  }
}
