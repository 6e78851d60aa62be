import type { ActiveState } from '../connections/subchannel.js';
import { alwaysWait, childHost, type LinkPicker, type Plan, type Policy, type PolicyHost } from './policy.js';
import type { ConfiguredPolicy } from './policy-table.js';

/** A policy, with what it last published. */
interface Child {
  readonly policy: Policy;
  state: ActiveState;
  picker: LinkPicker;
}

/**
 * Runs whichever policy its config names. When that changes, the old policy serves on while it is ready and the new
 * one is still connecting.
 */
export class GracefulSwitch implements Policy<ConfiguredPolicy> {
  readonly #host: PolicyHost;
  #current: Child | undefined;
  #successor: Child | undefined;

  constructor(host: PolicyHost) {
    this.#host = host;
  }

  update(plan: Plan<ConfiguredPolicy>): void {
    const { Policy, config } = plan.config;
    this.#current ??= this.#createChild(Policy);
    if (this.#successor?.policy.constructor !== Policy) {
      this.#successor?.policy.close();
      this.#successor = this.#current.policy.constructor === Policy ? undefined : this.#createChild(Policy);
    }
    (this.#successor ?? this.#current).policy.update({ ...plan, config });
    this.#publish();
  }

  connect(): void {
    this.#current?.policy.connect();
  }

  close(): void {
    this.#successor?.policy.close();
    this.#current?.policy.close();
  }

  #createChild(Policy: ConfiguredPolicy['Policy']): Child {
    const publish = (state: ActiveState, picker: LinkPicker): void => {
      child.state = state;
      child.picker = picker;
      this.#publish();
    };
    const child: Child = {
      policy: new Policy(childHost(this.#host, publish)),
      state: 'CONNECTING',
      picker: alwaysWait,
    };
    return child;
  }

  #publish(): void {
    const successor = this.#successor;
    if (successor !== undefined && (successor.state !== 'CONNECTING' || this.#current?.state !== 'READY')) {
      this.#current?.policy.close();
      this.#current = successor;
      this.#successor = undefined;
    }
    if (this.#current !== undefined) this.#host.publish(this.#current.state, this.#current.picker);
  }
}
