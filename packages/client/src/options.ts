import {
  type BufferPool,
  type Credentials,
  type KeepaliveOptions,
  type LimitOptions,
  type Limits,
  local,
  type Observer,
} from '@switchyard/core';
import { DEFAULT_LIMITS, defaultPool, isCredentials, parseOptions, withLimits } from '@switchyard/core/runtime';
import type { Registry } from '@switchyard/registry';
import { byteCount, commonOptions, milliseconds, objectWith } from '@switchyard/registry/schemas';
import * as z from 'zod';
import type { BackoffOptions } from './backoff.js';
import { type Balancer, type BalancerChoice, chooseBalancer, PICK_FIRST } from './balancers.js';
import type { CallCredentials, ClientInterceptor } from './call-options.js';
import type { ServiceConfig } from './config/schema.js';
import { EMPTY_CONFIG, type ParsedServiceConfig, parseServiceConfig } from './config/service-config.js';
import { AUTHORITY } from './resolving/host-port.js';
import type { Resolver } from './resolving/resolver.js';

export interface ChannelOptions extends LimitOptions {
  /** The transports that this channel can dial. */
  readonly registry: Registry;
  /** For every address, or by address type with `local()` for the types left out. Default: `local()`. */
  readonly credentials?: Credentials | Readonly<Record<string, Credentials>> | undefined;
  readonly callCredentials?: CallCredentials | undefined;
  /** An object or JSON text, used while the resolver supplies none. */
  readonly serviceConfig?: ServiceConfig | string | undefined;
  /** The balancer to use where the service config names none. Default: `pick_first`. */
  readonly balancer?: string | undefined;
  /** Balancers of your own, to be chosen by name. */
  readonly balancers?: readonly Balancer[] | undefined;
  /** Resolvers of your own, chosen by the target's scheme. */
  readonly resolvers?: readonly Resolver[] | undefined;
  /** The first is the outermost. */
  readonly interceptors?: readonly ClientInterceptor[] | undefined;
  readonly observers?: readonly Observer[] | undefined;
  /** The server's name in calls and for TLS. Default: the target's host and port. */
  readonly authority?: string | undefined;
  /** Put in front of Switchyard's own. */
  readonly userAgent?: string | undefined;
  /** The algorithm for requests, such as `gzip`. Default: none. */
  readonly compression?: string | undefined;
  /** Default: no pings. Servers commonly allow one in 5 minutes. Another machine gets at most one in 10 s. */
  readonly keepalive?: KeepaliveOptions | undefined;
  /** The time for dialling and shaking hands. Default: 20 s, or the current back-off if that is longer. */
  readonly connectTimeoutMs?: number | undefined;
  readonly backoff?: BackoffOptions | undefined;
  /** How long an address is tried alone before the next of its type joins in. 100 to 2000. Default: 250. */
  readonly happyEyeballsDelayMs?: number | undefined;
  /** After this long without a call, the channel lets go of its connections and resolver. Default: 30 minutes. */
  readonly idleTimeoutMs?: number | undefined;
  /** Calls that may wait for a connection at once. More fail with RESOURCE_EXHAUSTED. Default: 250,000. */
  readonly maxQueuedCalls?: number | undefined;
  /** Caps the `maxAttempts` of retry and hedging policies; 1 turns them off. Default: 5. */
  readonly maxAttempts?: number | undefined;
  /** A call whose requests outgrow this is not retried. Default: 1 MiB. */
  readonly retryBufferBytesPerCall?: number | undefined;
  /** The same for all the channel's calls together. Default: 16 MiB. */
  readonly retryBufferBytes?: number | undefined;
  /** Default: one pool of 64 MiB for the whole thread. */
  readonly bufferPool?: BufferPool | undefined;
}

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
