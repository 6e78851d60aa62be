import { type BufferPool, type Credentials, type Limits, local } from '@switchyard/core';
import {
  DEFAULT_LIMITS,
  defaultPool,
  isCredentials,
  MemoryBudget,
  parseOptions,
  physicalMemoryBytes,
  withLimits,
} from '@switchyard/core/internal';
import type { Registry } from '@switchyard/registry';
import { byteCount, commonOptions, count, milliseconds, objectWith } from '@switchyard/registry/schemas';
import * as z from 'zod';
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

/** Built on first use, so that importing costs nothing, and kept, so that a channel costs little. */
let schema: ReturnType<typeof channelSchema> | undefined;

function channelSchema() {
  const isCredentialsOption = (value: unknown): boolean =>
    isCredentials(value) ||
    (value instanceof Object && value.constructor === Object && Object.values(value).every(isCredentials));
  return z.strictObject({
    ...commonOptions<ClientInterceptor>(),
    credentials: z
      .custom<ChannelOptions['credentials']>(
        isCredentialsOption,
        'expected local(), insecure(), tls(), or a record of them by address type',
      )
      .optional(),
    callCredentials: objectWith<CallCredentials>(['getMetadata'], 'an object with getMetadata()').optional(),
    serviceConfig: z.custom<ServiceConfig | string>().optional(),
    balancer: z.string().optional(),
    balancers: z.array(objectWith<Balancer>(['createPicker'], 'a balancer, with createPicker()')).default([]),
    resolvers: z.array(objectWith<Resolver>(['watch'], 'a resolver, with watch()')).default([]),
    authority: z.string().regex(AUTHORITY, 'expected a host, or a host and port').optional(),
    userAgent: z
      .string()
      .regex(/^[!-~]([ -~]*[!-~])?$/, 'expected printable ASCII')
      .optional(),
    connectTimeoutMs: milliseconds().optional(),
    backoff: z.strictObject({ initialMs: milliseconds().optional(), maxMs: milliseconds().optional() }).optional(),
    happyEyeballsDelayMs: z.number().min(100).max(2000).default(250),
    idleTimeoutMs: milliseconds().default(30 * 60 * 1000),
    maxQueuedCalls: z.int().positive().default(250_000),
    maxBufferedBytes: count().optional(),
    maxAttempts: z.int().positive().default(5),
    retryBufferBytesPerCall: byteCount().default(MIB),
    retryBufferBytes: byteCount().default(16 * MIB),
  });
}

export function parseChannelOptions(input: ChannelOptions): ChannelSettings {
  schema ??= channelSchema();
  const options = parseOptions(schema, input ?? {}, 'channel options');
  const { balancer, balancers, serviceConfig } = options;
  return {
    ...options,
    credentialsFor: credentialsByType(options.credentials ?? local(), options.registry),
    serviceConfig: serviceConfig === undefined ? EMPTY_CONFIG : parseServiceConfig(serviceConfig, balancers),
    balancer:
      balancer === undefined ? PICK_FIRST : chooseBalancer([[balancer, {}]], balancers, 'channel options: balancer'),
    interceptors: options.interceptors ?? [],
    budget: new MemoryBudget(() => options.maxBufferedBytes ?? physicalMemoryBytes() / 2),
    limits: withLimits(DEFAULT_LIMITS, options),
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
