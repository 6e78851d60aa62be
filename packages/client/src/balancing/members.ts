import { endpointKey } from './endpoints.js';
import { Member } from './member.js';
import { childHost, type PickResult, type Plan, type PolicyHost } from './policy.js';

/** A member for each endpoint of a plan. An endpoint that stays listed keeps its member, and so its connection. */
export class Members {
  all: readonly Member[] = [];
  /** The pick for when every member has failed. */
  readonly failed: PickResult = { kind: 'fail', failures: () => this.all.flatMap((member) => member.failures) };

  readonly #memberHost: PolicyHost;
  readonly #areLazy: boolean;
  #byKey = new Map<string, Member>();
  #isUpdating = false;

  /** `onChange` says that a member's state may have changed, and is not called during `update`. */
  constructor(host: PolicyHost, areLazy: boolean, onChange: () => void) {
    this.#areLazy = areLazy;
    this.#memberHost = childHost(host, () => this.#isUpdating || onChange());
  }

  update(plan: Plan): void {
    const earlier = this.#byKey;
    this.#byKey = new Map();
    this.#isUpdating = true;
    for (const endpoint of plan.endpoints) {
      const key = endpointKey(endpoint);
      if (this.#byKey.has(key)) continue;
      const member = earlier.get(key) ?? new Member(this.#memberHost, this.#areLazy);
      earlier.delete(key);
      this.#byKey.set(key, member);
      member.update({ ...plan, endpoints: [endpoint] }, plan.ejected?.get(key));
    }
    for (const member of earlier.values()) member.close();
    this.all = [...this.#byKey.values()];
    this.#isUpdating = false;
  }

  close(): void {
    for (const member of this.all) member.close();
  }
}
