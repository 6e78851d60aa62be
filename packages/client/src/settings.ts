import { type BufferPool, type Credentials, type Limits, local } from '@switchyard/core';
import {
  DEFAULT_LIMITS,
  defaultPool,
  isCredentials,
  MemoryBudget,
  physicalMemoryBytes,
  withLimits,
} from '@switchyard/core/internal';
import type { Registry } from '@switchyard/registry';
import {
  byteCount,
  checkOptions,
  commonOptions,
  count,
  isOnlyRegistry,
  milliseconds,
  objectWith,
} from '@switchyard/registry/schemas';
import * as z from 'zod/mini';
import { type Balancer, type BalancerChoice, chooseBalancer, PICK_FIRST } from './balancers.js';
import type { CallCredentials, ClientInterceptor } from './call-options.js';
import { EMPTY_CONFIG, type ParsedServiceConfig, parseServiceConfig } from './config/service-config.js';
import type { ServiceConfig } from './config/types.js';
import type { ChannelOptions } from './options.js';
import { AUTHORITY } from './resolving/host-port.js';
import type { Resolver } from './resolving/resolver.js';

type Reshaped = 'credentials' | 'serviceConfig' | 'balancer';

/** The options, checked and with their defaults. */
export interface ChannelSettings extends Omit<ChannelOptions, Reshaped> {
  readonly credentialsFor: (type: string) => Credentials;
  readonly serviceConfig: ParsedServiceConfig;
  readonly balancer: BalancerChoice;
  readonly balancers: readonly Balancer[];
  readonly resolvers: readonly Resolver[];
  readonly interceptors: readonly ClientInterceptor[];
  readonly limits: Limits;
  readonly budget: MemoryBudget;
  readonly happyEyeballsDelayMs: number;
  readonly idleTimeoutMs: number;
  readonly maxQueuedCalls: number;
  readonly maxAttempts: number;
  readonly retryBufferBytesPerCall: number;
  readonly retryBufferBytes: number;
  readonly bufferPool: BufferPool;
}

const MIB = 1024 * 1024;

function channelSchema(): z.ZodMiniType<ChannelOptions> {
  const isCredentialsOption = (value: unknown): boolean =>
    isCredentials(value) ||
    (value instanceof Object && value.constructor === Object && Object.values(value).every(isCredentials));
  return z.strictObject({
    ...commonOptions<ClientInterceptor>(),
    credentials: z.optional(
      z.custom<ChannelOptions['credentials']>(
        isCredentialsOption,
        'expected local(), insecure(), tls(), or a record of them by address type',
      ),
    ),
    callCredentials: z.optional(objectWith<CallCredentials>(['getMetadata'], 'an object with getMetadata()')),
    serviceConfig: z.optional(z.custom<ServiceConfig | string>()),
    balancer: z.optional(z.string()),
    balancers: z.optional(z.array(objectWith<Balancer>(['createPicker'], 'a balancer, with createPicker()'))),
    resolvers: z.optional(z.array(objectWith<Resolver>(['watch'], 'a resolver, with watch()'))),
    authority: z.optional(z.string().check(z.regex(AUTHORITY, 'expected a host, or a host and port'))),
    userAgent: z.optional(z.string().check(z.regex(/^[!-~]([ -~]*[!-~])?$/, 'expected printable ASCII'))),
    connectTimeoutMs: z.optional(milliseconds()),
    backoff: z.optional(z.strictObject({ initialMs: z.optional(milliseconds()), maxMs: z.optional(milliseconds()) })),
    happyEyeballsDelayMs: z.optional(z.number().check(z.gte(100), z.lte(2000))),
    idleTimeoutMs: z.optional(milliseconds()),
    maxQueuedCalls: z.optional(z.int().check(z.positive())),
    maxBufferedBytes: z.optional(count()),
    maxAttempts: z.optional(z.int().check(z.positive())),
    retryBufferBytesPerCall: z.optional(byteCount()),
    retryBufferBytes: z.optional(byteCount()),
  });
}

export function parseChannelOptions(input: ChannelOptions): ChannelSettings {
  const options = isOnlyRegistry(input) ? input : checkOptions(channelSchema, input ?? {}, 'channel options');
  const { balancer, balancers = [], serviceConfig } = options;
  return {
    ...options,
    credentialsFor: credentialsByType(options.credentials ?? local(), options.registry),
    serviceConfig: serviceConfig === undefined ? EMPTY_CONFIG : parseServiceConfig(serviceConfig, balancers),
    balancer:
      balancer === undefined ? PICK_FIRST : chooseBalancer([[balancer, {}]], balancers, 'channel options: balancer'),
    balancers,
    resolvers: options.resolvers ?? [],
    interceptors: options.interceptors ?? [],
    budget: new MemoryBudget(() => options.maxBufferedBytes ?? physicalMemoryBytes() / 2),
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

function credentialsByType(
  option: NonNullable<ChannelOptions['credentials']>,
  registry: Registry,
): ChannelSettings['credentialsFor'] {
  if (isCredentials(option)) return () => option;
  const byType = new Map(Object.entries(option).map(([type, credentials]) => [type.toLowerCase(), credentials]));
  // A misspelt type would otherwise fall back to local() without a word.
  const unknown = [...byType.keys()].find((type) => registry.get(type) === undefined);
  if (unknown !== undefined) {
    const known = registry.providers.map(({ type }) => type).join(', ');
    throw new TypeError(`Invalid channel options: credentials.${unknown}: no such address type; there are ${known}`);
  }
  return (type) => byType.get(type) ?? local();
}
