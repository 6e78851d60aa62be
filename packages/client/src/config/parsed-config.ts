import type { ConfiguredPolicy } from '../balancing/policy-table.js';
import type { MethodConfig } from './method-config.js';
import type { Throttling } from './retry-throttle.js';

/** A service config, checked and ready for use. */
export interface ParsedServiceConfig {
  /** Absent if the config leaves the choice to the channel. */
  readonly policy: ConfiguredPolicy | undefined;
  readonly throttling: Throttling | undefined;
  readonly healthService: string | undefined;
  forPath(path: string): MethodConfig | undefined;
}

export const EMPTY_CONFIG: ParsedServiceConfig = {
  policy: undefined,
  throttling: undefined,
  healthService: undefined,
  forPath: () => undefined,
};
