import { type Balancer, type PickedCall, type Picker, randomIndex } from '../balancers.js';
import { inSharedScope } from '../shared-scope.js';
import { Member } from './member.js';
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
    const host: PolicyHost = {
      pool: this.#host.pool,
      refresh: (isUrgent) => this.#host.refresh(isUrgent),
      onChange: () => this.#aggregate(),
    };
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
    this.#picker ??= this.#createPicker();
    const member = this.#picker?.({ method: call.method, metadata: call.metadata });
    if (member instanceof Member && member.state === 'READY' && member.link !== undefined) return member;
    throw new TypeError('a picker must return one of the endpoints that it was given');
  }

  close(): void {
    for (const member of this.#members.values()) member.close();
  }

  #createPicker(): Picker<Member> | undefined {
    return inSharedScope(() => this.#balancer?.balancer.createPicker(this.#ready, this.#balancer.config));
  }

  #aggregate(): void {
    if (this.#isUpdating) return;
    const members = [...this.#members.values()];
    const ready = members.filter(({ state }) => state === 'READY');
    if (ready.length !== this.#ready.length || ready.some((member, i) => member !== this.#ready[i])) {
      this.#ready = ready;
      this.#picker = undefined;
    }
    if (ready.length > 0) this.state = 'READY';
    else this.state = members.some(({ state }) => state === 'CONNECTING') ? 'CONNECTING' : 'TRANSIENT_FAILURE';
    this.#host.onChange();
  }
}
