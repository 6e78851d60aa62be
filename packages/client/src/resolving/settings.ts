import type { Registry } from '@switchyard/registry';
import type { ChannelOptions } from '../api/channel-options.js';
import type { Resolver } from '../api/resolver.js';
import type { ServiceConfig } from '../api/service-config.js';
import type { ParsedServiceConfig } from '../config/parsed-config.js';
import type { ConnectionSettings } from '../connections/settings.js';

/** The part of a channel's settings that governs how its target is resolved. */
export interface ResolvingSettings extends ConnectionSettings, Pick<ChannelOptions, 'authority'> {
  readonly registry: Registry;
  /** The application's own. */
  readonly resolvers: readonly Resolver[];
  /** For while the resolver supplies none. */
  readonly serviceConfig: ParsedServiceConfig;
  /** Throws a TypeError that names the bad field. */
  parseServiceConfig(input: ServiceConfig | string): ParsedServiceConfig;
}
