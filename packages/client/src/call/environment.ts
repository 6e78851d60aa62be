import type { ObserverHub } from '@switchyard/core/internal';
import type { Dispatcher } from '../channel/dispatcher.js';
import type { ChannelSettings } from '../channel/settings.js';
import type { RetryPlan } from './retry-plan.js';

/** What calls need of their channel. */
export interface CallEnvironment {
  readonly settings: ChannelSettings;
  readonly hub: ObserverHub;
  readonly dispatcher: Dispatcher;
  /** Absent from a channel that reads no service config, which is the only source of retry policies. */
  readonly RetryPlan: typeof RetryPlan | undefined;
  /** The size of the requests that calls keep, for retries or until they can be sent. */
  replayBytes: number;
}
