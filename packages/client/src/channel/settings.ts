import { type Credentials, type Limits, local } from '@switchyard/core';
import {
  DEFAULT_LIMITS,
  defaultPool,
  isCredentials,
  MemoryBudget,
  physicalMemoryBytes,
  withLimits,
} from '@switchyard/core/internal';
import type { Registry } from '@switchyard/registry';
import type { Balancer, ParentBalancer } from '../api/balancer.js';
import type { ClientInterceptor } from '../api/call-options.js';
import type { ChannelOptions } from '../api/channel-options.js';
import { pickFirstEntry } from '../balancing/pick-first.js';
import { type ConfiguredPolicy, choosePolicy, type PolicyTable } from '../balancing/policy-table.js';
import { EMPTY_CONFIG, type ParsedServiceConfig } from '../config/parsed-config.js';
import { parseServiceConfig } from '../config/service-config.js';
import type { ConnectionSettings } from '../connections/settings.js';
import type { ResolvingSettings } from '../resolving/settings.js';

/** The options, checked and with their defaults. */
export interface ChannelSettings
  extends ConnectionSettings,
    Omit<ChannelOptions, keyof ConnectionSettings | 'serviceConfig'> {
  /** For while the resolver supplies none. */
  readonly serviceConfig: ParsedServiceConfig;
  readonly balancers: readonly (Balancer | ParentBalancer)[];
  readonly interceptors: readonly ClientInterceptor[];
  /** Its calls do not keep the process alive. */
  readonly isBackground?: boolean;
  readonly limits: Limits;
  readonly idleTimeoutMs: number;
  readonly maxQueuedCalls: number;
  readonly maxAttempts: number;
  readonly retryBufferBytesPerCall: number;
  readonly retryBufferBytes: number;
}

/** Those of a channel that has a resolver and a policy. */
export interface RoutingSettings extends ResolvingSettings, Omit<ChannelSettings, keyof ResolvingSettings> {
  /** For where the service config names none. */
  readonly policy: ConfiguredPolicy;
}

const MIB = 1024 * 1024;
const NONE: readonly never[] = [];

/** Takes options whose types have been checked. Most channels never ask for `policies`, and so do not load them. */
export function routingSettingsFrom(options: ChannelOptions, policies: () => PolicyTable): RoutingSettings {
  const { balancer, serviceConfig } = options;
  const isPlain = balancer === undefined && options.balancers === undefined;
  return {
    policy: choosePolicy(
      [[balancer ?? 'pick_first', {}]],
      isPlain ? [pickFirstEntry] : policies(),
      'channel options: balancer',
    ),
    ...settingsFrom(options, credentialsByType(options.credentials, options.registry)),
    registry: options.registry,
    serviceConfig: serviceConfig === undefined ? EMPTY_CONFIG : parseServiceConfig(serviceConfig, policies()),
    parseServiceConfig: (input) => parseServiceConfig(input, policies()),
    resolvers: options.resolvers ?? NONE,
  };
}

export function settingsFrom(
  options: Omit<ChannelOptions, 'registry'> & Pick<ChannelSettings, 'registry'>,
  credentialsFor: ChannelSettings['credentialsFor'],
): ChannelSettings {
  const { maxBufferedBytes } = options;
  // Were the spread first, V8 would give each channel's settings a hidden class of their own, which is a kilobyte.
  return {
    credentialsFor,
    ...options,
    serviceConfig: EMPTY_CONFIG,
    balancers: options.balancers ?? NONE,
    interceptors: options.interceptors ?? NONE,
    budget: new MemoryBudget(maxBufferedBytes === undefined ? defaultBudgetBytes : () => maxBufferedBytes),
    limits: withLimits(DEFAULT_LIMITS, options),
    happyEyeballsDelayMs: options.happyEyeballsDelayMs ?? 250,
    idleTimeoutMs: options.idleTimeoutMs ?? 30 * 60 * 1000,
    maxQueuedCalls: options.maxQueuedCalls ?? 250_000,
    maxAttempts: options.maxAttempts ?? 5,
    retryBufferBytesPerCall: options.retryBufferBytesPerCall ?? MIB,
    retryBufferBytes: options.retryBufferBytes ?? 16 * MIB,
    bufferPool: options.bufferPool ?? defaultPool(),
  };
}

function defaultBudgetBytes(): number {
  return physicalMemoryBytes() / 2;
}

function credentialsByType(
  option: ChannelOptions['credentials'],
  registry: Registry,
): ChannelSettings['credentialsFor'] {
  if (option === undefined) return (type, endpoint) => impliedCredentials(registry, type, endpoint);
  if (isCredentials(option)) return () => option;
  const byType = new Map(Object.entries(option).map(([type, credentials]) => [type.toLowerCase(), credentials]));
  // A misspelt type would otherwise fall back to local() without a word.
  const unknown = [...byType.keys()].find((type) => registry.get(type) === undefined);
  if (unknown !== undefined) {
    const known = registry.providers.map(({ type }) => type).join(', ');
    throw new TypeError(`Invalid channel options: credentials.${unknown}: no such address type; there are ${known}`);
  }
  return (type, endpoint) => byType.get(type) ?? impliedCredentials(registry, type, endpoint);
}

function impliedCredentials(registry: Registry, type: string, endpoint: string | undefined): Credentials {
  return (endpoint === undefined ? undefined : registry.get(type)?.defaultCredentials?.(endpoint)) ?? local();
}
