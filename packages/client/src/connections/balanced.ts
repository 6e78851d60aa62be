import { type Balancer, type PickedCall, type Picker, type ReadyEndpoint, randomIndex } from '../balancers.js';
import type { Endpoint } from '../resolving/resolver.js';
import { HealthWatch } from './health-watch.js';
import type { Link } from './link.js';
import { PickFirst } from './pick-first.js';
import type { ActiveState, Backend, Plan, Policy, PolicyHost } from './policy.js';

/** Keeps every endpoint connected, and lets a balancer choose among those that are ready and healthy. */
export class Balanced implements Policy {
  state: ActiveState = 'CONNECTING';

  readonly #host: PolicyHost;
  #balancer: { readonly balancer: Balancer; readonly config: unknown } | undefined;
  /** By their addresses, in any order. */
  #members = new Map<string, Member>();
  #ready: readonly Member[] = [];
  #picker: Picker<Member> | undefined;
  #isUpdating = false;

  constructor(host: PolicyHost) {
    this.#host = host;
  }

  get failures(): string[] {
    return [...this.#members.values()].flatMap((member) => member.failures);
  }

  update(plan: Plan): void {
    const earlier = this.#members;
    const host = { pool: this.#host.pool, refresh: () => this.#host.refresh(), onChange: () => this.#aggregate() };
    if (plan.choice.balancer !== undefined) this.#balancer = plan.choice;
    this.#members = new Map();
    this.#picker = undefined;
    this.#isUpdating = true;
    for (const endpoint of plan.endpoints) {
      const key = endpoint.addresses.toSorted().join(' ');
      if (this.#members.has(key)) continue;
      const member = earlier.get(key) ?? new Member(host);
      earlier.delete(key);
      this.#members.set(key, member);
      member.update(endpoint, plan);
    }
    for (const member of earlier.values()) member.close();
    this.#isUpdating = false;
    this.#aggregate();
  }

  /** It is never idle. */
  connect(): void {}

  pick(call: PickedCall | undefined): Backend {
    if (call === undefined) return this.#ready[randomIndex(this.#ready.length)] as Member;
    this.#picker ??= this.#balancer?.balancer.createPicker(this.#ready, this.#balancer.config);
    const member = this.#picker?.({ method: call.method, metadata: call.metadata });
    if (member instanceof Member && member.state === 'READY' && member.link !== undefined) return member;
    throw new TypeError('a picker must return one of the endpoints that it was given');
  }

  close(): void {
    for (const member of this.#members.values()) member.close();
  }

  #aggregate(): void {
    if (this.#isUpdating) return;
    const members = [...this.#members.values()];
    const isReady = ({ state }: Member): boolean => state === 'READY';
    if (this.#ready.length > 0 && !members.some(isReady)) this.#retryFailed(members);
    const ready = members.filter(isReady);
    if (ready.length !== this.#ready.length || ready.some((member, i) => member !== this.#ready[i])) {
      this.#ready = ready;
      this.#picker = undefined;
    }
    if (ready.length > 0) this.state = 'READY';
    else this.state = members.some(({ state }) => state === 'CONNECTING') ? 'CONNECTING' : 'TRANSIENT_FAILURE';
    this.#host.onChange();
  }

  /** The last good endpoint is gone. In a quick rolling restart the others are back, though their back-off runs on. */
  #retryFailed(members: readonly Member[]): void {
    this.#isUpdating = true;
    for (const member of members) member.retryNow();
    this.#isUpdating = false;
  }
}

/** One endpoint: a connection to any of its addresses, and the health that the server reports on it. */
class Member implements ReadyEndpoint, Backend {
  attributes: ReadyEndpoint['attributes'] = {};
  openCalls = 0;

  readonly #host: PolicyHost;
  #connection: PickFirst;
  #plan: Omit<Plan, 'choice'> = { endpoints: [], authority: undefined, healthService: undefined };
  #health: HealthWatch | undefined;

  constructor(host: PolicyHost) {
    this.#host = host;
    this.#connection = this.#newConnection();
  }

  get link(): Link | undefined {
    return this.#connection.link;
  }

  get address(): string {
    return this.link?.address ?? '';
  }

  get state(): ActiveState {
    return this.#health?.state ?? this.#connection.state;
  }

  get failures(): string[] {
    return this.#health === undefined ? this.#connection.failures : [`${this.address} (${this.#health.failure})`];
  }

  update(endpoint: Endpoint, { authority, healthService }: Plan): void {
    this.attributes = endpoint.attributes ?? {};
    this.#plan = { endpoints: [endpoint], authority, healthService };
    this.#connection.update(this.#plan);
  }

  retryNow(): void {
    if (this.#connection.state !== 'TRANSIENT_FAILURE') return;
    this.#connection.close();
    this.#connection = this.#newConnection();
    this.#connection.update(this.#plan);
  }

  close(): void {
    this.#health?.close();
    this.#connection.close();
  }

  #newConnection(): PickFirst {
    return new PickFirst({ ...this.#host, onChange: () => this.#onConnectionChange() });
  }

  #onConnectionChange(): void {
    const { link } = this;
    const { healthService } = this.#plan;
    if (this.#health?.link !== link || this.#health?.service !== healthService) {
      const isWanted = link !== undefined && healthService !== undefined;
      this.#health?.close();
      this.#health = isWanted ? new HealthWatch(link, healthService, this.#host) : undefined;
    }
    if (this.#connection.state === 'IDLE') this.#connection.connect();
    else this.#host.onChange();
  }
}
