import { isCredentials } from '@switchyard/core/internal';
import type { Channel } from './api/channel.js';
import type { ChannelOptions } from './api/channel-options.js';
import type { Target } from './api/resolver.js';
import { pickFirstEntry } from './balancing/pick-first.js';
import { type ChannelParts, OpenChannel } from './open-channel.js';
import { AUTHORITY } from './util/host-port.js';

const has = (value: unknown, method: string): boolean => typeof Object(value)[method] === 'function';
const areFunctions = (value: unknown): boolean =>
  Array.isArray(value) && value.every((each) => typeof each === 'function');
const isDuration = (value: unknown): boolean => typeof value === 'number' && value >= 1;
const isSize = (value: unknown): boolean => typeof value === 'number' && value >= 0;

/** The options that a basic channel takes. They are checked by hand, since zod would add a third to the bundle. */
const CHECKS = {
  registry: [(value) => has(value, 'resolve'), 'a registry of transports, from createRegistry()'],
  credentials: [isCredentials, 'local(), insecure() or tls()'],
  callCredentials: [(value) => has(value, 'getMetadata'), 'an object with getMetadata()'],
  interceptors: [areFunctions, 'an array of functions'],
  observers: [areFunctions, 'an array of functions'],
  authority: [(value) => typeof value === 'string' && AUTHORITY.test(value), 'a host, or a host and port'],
  connectTimeoutMs: [isDuration, 'a number of milliseconds, 1 or more'],
  idleTimeoutMs: [isDuration, 'a number of milliseconds, 1 or more'],
  maxReceiveMessageBytes: [isSize, 'a number of bytes'],
  maxSendMessageBytes: [isSize, 'a number of bytes'],
  maxMetadataBytes: [isSize, 'a number of bytes'],
} satisfies { [Name in keyof ChannelOptions]: [isValid: (value: unknown) => boolean, expected: string] };

export type BasicChannelOptions = Pick<ChannelOptions, keyof typeof CHECKS>;

function checkOptions(options: ChannelOptions): ChannelOptions {
  for (const [name, value] of Object.entries({ ...options, registry: options?.registry ?? null })) {
    if (value === undefined) continue;
    const [isValid, expected] = Object.hasOwn(CHECKS, name) ? CHECKS[name as keyof typeof CHECKS] : [];
    if (isValid?.(value)) continue;
    const problem = expected ? `expected ${expected}` : `this channel takes only ${Object.keys(CHECKS).join(', ')}`;
    throw new TypeError(`Invalid channel options: ${name}: ${problem}`);
  }
  return options;
}

const BASIC_PARTS: ChannelParts = {
  checkOptions,
  policies: () => [pickFirstEntry],
  builtInResolvers: () => [],
  parseServiceConfig() {
    throw new TypeError('a basic channel reads no service config');
  },
  RetryPlan: undefined,
};

/**
 * The smallest channel, for a page. It takes addresses alone, and has no service config, and so no retry policy,
 * balancer or health check. Calls, interceptors, deadlines and reconnecting are those of any channel.
 */
export function createBasicChannel(target: Target, options: BasicChannelOptions): Channel {
  return new OpenChannel(target, options, BASIC_PARTS);
}
