import type { ReadyEndpoint } from '../balancers.js';
import type { Endpoint } from '../resolving/resolver.js';
import { PeerTimeout } from '../time.js';
import { MIN_CONNECT_TIMEOUT_MS } from './dial-schedule.js';
import { HealthWatch } from './health-watch.js';
import type { Link } from './link.js';
import { PickFirst } from './pick-first.js';
import type { ActiveState, Backend, Plan, PolicyHost } from './policy.js';
import type { Usage } from './usage.js';

/** One endpoint of a balancer: a connection to any of its addresses, and the health that the server reports on it. */
export class Member implements ReadyEndpoint, Backend {
  attributes: ReadyEndpoint['attributes'] = {};
  openCalls = 0;

  readonly #host: PolicyHost;
  readonly #connection: PickFirst;
  #healthService: string | undefined;
  #health: HealthWatch | undefined;
  /** What is wrong with its health. This and the wait for a verdict outlast a connection, so reconnecting hides nothing. */
  #illness: string | undefined;
  #verdictTimeout: PeerTimeout | undefined;

  constructor(host: PolicyHost) {
    this.#host = host;
    this.#connection = new PickFirst({ ...host, onChange: () => this.#onConnectionChange() });
  }

  get link(): Link | undefined {
    return this.#connection.link;
  }

  get usage(): Usage | undefined {
    return this.#connection.usage;
  }

  get address(): string {
    return this.link?.address ?? '';
  }

  get state(): ActiveState {
    return this.#illness === undefined ? (this.#health ?? this.#connection).state : 'TRANSIENT_FAILURE';
  }

  get failures(): string[] {
    return this.#illness === undefined ? this.#connection.failures : [this.#illness];
  }

  update(endpoint: Endpoint, { authority, healthService }: Plan): void {
    this.attributes = endpoint.attributes ?? {};
    if (healthService !== this.#healthService) this.#conclude(undefined);
    this.#healthService = healthService;
    this.#connection.update({ endpoints: [endpoint], authority });
  }

  close(): void {
    this.#verdictTimeout?.cancel();
    this.#health?.close();
    this.#connection.close();
  }

  #onConnectionChange(): void {
    const { link, state } = this.#connection;
    if (this.#health?.link !== link || this.#health?.service !== this.#healthService) this.#watchHealth(link);
    if (state === 'TRANSIENT_FAILURE') this.#conclude(undefined);
    if (state === 'IDLE') this.#connection.connect();
    else this.#host.onChange();
  }

  #watchHealth(link: Link | undefined): void {
    this.#health?.close();
    this.#health = undefined;
    if (link === undefined || this.#healthService === undefined) return;
    const onChange = (): void => {
      this.#conclude(health.state === 'READY' ? undefined : `${link.address} (${health.failure})`);
      this.#host.onChange();
    };
    const health = new HealthWatch(link, this.#healthService, { ...this.#host, onChange });
    const timeoutMs = this.#host.pool.settings.connectTimeoutMs ?? MIN_CONNECT_TIMEOUT_MS;
    this.#health = health;
    this.#verdictTimeout ??= new PeerTimeout(timeoutMs, () => {
      this.#conclude(`${link.address} (its health check gave no answer within ${timeoutMs} ms)`);
      this.#host.onChange();
    });
  }

  #conclude(illness: string | undefined): void {
    this.#illness = illness;
    this.#verdictTimeout?.cancel();
    this.#verdictTimeout = undefined;
  }
}
