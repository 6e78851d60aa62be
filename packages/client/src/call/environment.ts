import type { ObserverHub } from '@switchyard/core/internal';
import type { ClientInterceptor } from '../api/call-options.js';
import type { Dispatcher } from '../channel/dispatcher.js';
import type { ChannelSettings } from '../channel/settings.js';
import type { RetryPlan } from './retry-plan.js';

/** What calls need of their channel. */
export interface CallEnvironment {
  /** The channel's, with its scheme. */
  readonly target: string;
  readonly settings: ChannelSettings;
  readonly hub: ObserverHub;
  readonly dispatcher: Dispatcher;
  /** Absent from a channel that reads no service config, which is the only source of retry policies. */
  readonly RetryPlan: typeof RetryPlan | undefined;
  /** The channel's, and inside them the client's. */
  readonly interceptors: readonly ClientInterceptor[];
  /** The requests that the channel's calls keep for retries, or until they can be sent. */
  readonly keptForAttempts: Tally;
  readonly keptForInterceptors: Tally;
}

export interface Tally {
  bytes: number;
}
