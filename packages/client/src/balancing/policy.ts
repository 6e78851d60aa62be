import type { Status } from '@switchyard/core';
import type { PickedCall } from '../api/balancer.js';
import type { Endpoint } from '../api/resolver.js';
import type { Link } from '../connections/link.js';
import type { ActiveState } from '../connections/subchannel.js';
import type { SubchannelPool } from '../connections/subchannel-pool.js';

/**
 * Decides which connections a channel has, and publishes a picker that says which one each attempt takes.
 * A policy may own others: it gives each child a host of its own, and builds its picker from theirs.
 */
export interface Policy<Config = unknown> {
  update(plan: Plan<Config>): void;
  /** Leaves the IDLE state. */
  connect(): void;
  close(): void;
}

/** What a policy is to connect to, and how. */
export interface Plan<Config = unknown> {
  readonly endpoints: readonly Endpoint[];
  readonly authority: string | undefined;
  readonly healthService: string | undefined;
  /** The endpoints that must get no calls, by `endpointKey`, each with the name of the balancer that says so. */
  readonly ejected?: ReadonlyMap<string, string> | undefined;
  readonly config: Config;
}

/** A policy's owner: the channel, or another policy. Until a policy has published, it counts as CONNECTING. */
export interface PolicyHost {
  readonly pool: SubchannelPool;
  /** Every attempt that waits is picked again, soon after and never inside this call. */
  publish(state: ActiveState, picker: LinkPicker): void;
  /** The endpoints may be out of date. `isUrgent` says that a connection that worked has ended. */
  refresh(isUrgent: boolean): void;
}

/** Never throws. Without a call, as for a ping, any ready link will do, and the answer has no `onDone`. */
export type LinkPicker = (call: PickedCall | undefined) => PickResult;

export type PickResult =
  | PickedLink
  /** The attempt waits for the next picker, and holds up no other. */
  | { readonly kind: 'wait' }
  /** The attempt fails, unless it waits for ready. `failures` lists each address with what went wrong there. */
  | { readonly kind: 'fail'; readonly failures: () => readonly string[] }
  /** The call fails, even if it waits for ready, and is not retried. */
  | { readonly kind: 'drop'; readonly status: Status };

export interface PickedLink {
  readonly kind: 'link';
  readonly link: Link;
  /** Whose link it is. Every policy but pick_first says so, when it picks for a call. */
  readonly endpoint?: Endpoint | undefined;
  /** Called once for each pick: with the attempt's status, or with nothing if the attempt never used the link. */
  readonly onDone?: ((status: Status | undefined) => void) | undefined;
}

export const WAIT: PickResult = { kind: 'wait' };

export const alwaysWait: LinkPicker = () => WAIT;

/** The host for a child policy, whose pickers go to `publish` and no further. */
export function childHost(parent: PolicyHost, publish: PolicyHost['publish']): PolicyHost {
  return { pool: parent.pool, publish, refresh: (isUrgent) => parent.refresh(isUrgent) };
}
