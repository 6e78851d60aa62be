import { isCredentials, isPlainObject } from '@switchyard/core/internal';
import {
  byteCount,
  checkOptions,
  commonOptions,
  count,
  isOnlyRegistry,
  milliseconds,
  objectWith,
  refuseBareCredentials,
} from '@switchyard/registry/schemas';
import * as z from 'zod/mini';
import type { Balancer, ParentBalancer } from '../api/balancer.js';
import type { CallCredentials, ClientInterceptor } from '../api/call-options.js';
import type { ChannelOptions } from '../api/channel-options.js';
import type { Resolver } from '../api/resolver.js';
import type { ServiceConfig } from '../api/service-config.js';
import { AUTHORITY } from '../util/host-port.js';

/** Throws a TypeError that names each bad option. */
export function checkChannelOptions(input: ChannelOptions): ChannelOptions {
  refuseBareCredentials(input, 'channel options', 'createChannel(target, { credentials })');
  return isOnlyRegistry(input) ? input : checkOptions(channelSchema, input ?? {}, 'channel options');
}

function channelSchema(): z.ZodMiniType<ChannelOptions> {
  const isCredentialsOption = (value: unknown): boolean =>
    isCredentials(value) || (isPlainObject(value) && Object.values(value).every(isCredentials));
  const isBalancer = (value: unknown): boolean =>
    typeof (Object(value).createPicker ?? Object(value).wrap) === 'function';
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
    balancers: z.optional(
      z.array(z.custom<Balancer | ParentBalancer>(isBalancer, 'expected a balancer, with createPicker() or wrap()')),
    ),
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
