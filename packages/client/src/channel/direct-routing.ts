import { Code, type Status } from '@switchyard/core';
import { type PickResult, WAIT } from '../balancing/policy.js';
import { EMPTY_CONFIG } from '../config/parsed-config.js';
import { type ActiveState, Subchannel } from '../connections/subchannel.js';
import type { SubchannelPool } from '../connections/subchannel-pool.js';
import type { Routing } from './route.js';

/** Routes to one address, for which there is nothing to resolve or to choose. */
export class DirectRouting implements Routing {
  readonly config = EMPTY_CONFIG;
  readonly #subchannel: Subchannel;
  readonly #onChange: () => void;

  constructor(pool: SubchannelPool, address: string, onChange: () => void) {
    this.#subchannel = new Subchannel(pool, address, undefined);
    this.#onChange = onChange;
  }

  get state(): ActiveState {
    return this.#subchannel.hasFailed ? 'TRANSIENT_FAILURE' : this.#subchannel.state;
  }

  readonly picker = (): PickResult => {
    const { state, link, hasFailed } = this.#subchannel;
    if (state === 'READY' && link !== undefined) return { kind: 'link', link };
    return hasFailed ? { kind: 'fail', failures: () => [] } : WAIT;
  };

  failure(): Status {
    const { address, failure } = this.#subchannel;
    return { code: Code.UNAVAILABLE, message: `no usable connection to ${address} (${failure})` };
  }

  start(): void {
    this.#subchannel.watch(this.#onSubchannel);
    this.#subchannel.connect();
  }

  connect(): void {
    this.#subchannel.onDemand();
    if (this.state !== 'IDLE') return;
    this.#subchannel.connect();
    this.#onChange();
  }

  close(): void {
    this.#subchannel.unwatch(this.#onSubchannel);
    this.#subchannel.abandonIfUnused('');
  }

  readonly #onSubchannel = (): void => {
    // A failure stands until there is a connection, so dialling goes on though no call waits.
    if (this.#subchannel.hasFailed) this.#subchannel.connect();
    this.#onChange();
  };
}
