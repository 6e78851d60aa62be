import type { Status, TransportProvider } from '@switchyard/core';
import type { LinkPicker, PickResult } from '../balancing/policy.js';
import type { ParsedServiceConfig } from '../config/parsed-config.js';
import type { RetryThrottle } from '../config/retry-throttle.js';
import type { ActiveState } from '../connections/subchannel.js';
import type { SubchannelPool } from '../connections/subchannel-pool.js';

/** How a channel gets from its target to connections. */
export interface Route {
  /** The target, with its scheme. */
  readonly name: string;
  /** The transports that the channel can ever use, where the target alone decides that. */
  readonly providers?: readonly TransportProvider[] | undefined;
  /** The pool and the throttle last through idle spells. `onChange` follows each new state or picker. */
  createRouting(pool: SubchannelPool, throttle: RetryThrottle, onChange: () => void): Routing;
}

/** A route in use, from when the channel leaves the idle state until it is idle again. */
export interface Routing {
  /** Absent until the first good resolution. */
  readonly config: ParsedServiceConfig | undefined;
  readonly picker: LinkPicker;
  readonly state: ActiveState;
  /** Whether a call that does not wait for ready should wait all the same, when a picker fails it. */
  readonly isTryingSpares?: boolean;
  /** The status for a pick that has failed. By default, why the state is TRANSIENT_FAILURE. */
  failure(pick?: PickResult): Status;
  start(): void;
  /** Connects again, if the state is IDLE. */
  connect(): void;
  close(): void;
}
