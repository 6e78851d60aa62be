import type { ConnectivityState } from '@switchyard/core';
import type { BalancerChoice, PickedCall } from '../balancers.js';
import type { Endpoint } from '../resolving/resolver.js';
import type { Link } from './link.js';
import type { SubchannelPool } from './subchannel-pool.js';
import type { Usage } from './usage.js';

export type ActiveState = Exclude<ConnectivityState, 'SHUTDOWN'>;

/** Decides which connections a channel has, and which one each attempt takes. */
export interface Policy {
  readonly state: ActiveState;
  /** While the state is TRANSIENT_FAILURE: each address that was tried, with what went wrong. */
  readonly failures: readonly string[];
  update(plan: Plan): void;
  /** Leaves the IDLE state. */
  connect(): void;
  /** Only while the state is READY. Without a call, any ready backend will do. */
  pick(call: PickedCall | undefined): Backend;
  close(): void;
}

export interface Plan {
  readonly endpoints: readonly Endpoint[];
  readonly authority: string | undefined;
  readonly choice: BalancerChoice;
  readonly healthService: string | undefined;
}

export interface PolicyHost {
  readonly pool: SubchannelPool;
  /** The policy's state, or its choice of connections, may have changed. */
  onChange(): void;
  /** The endpoints may be out of date. It is urgent if a connection that worked has ended. */
  refresh(isUrgent: boolean): void;
}

/** Where an attempt goes. */
export interface Backend {
  /** Present while the backend can be picked. */
  readonly link: Link | undefined;
  /** That of the link. */
  readonly usage: Usage | undefined;
  openCalls: number;
}
