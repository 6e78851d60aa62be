import { type BufferPool, type Credentials, local } from '@switchyard/core';
import { allocateAlone } from '@switchyard/core/internal';
import type { Registry } from '@switchyard/registry';
import type { Channel } from './api/channel.js';
import type { ChannelOptions } from './api/channel-options.js';
import { DirectRouting } from './channel/direct-routing.js';
import type { Route } from './channel/route.js';
import { settingsFrom } from './channel/settings.js';
import { OpenChannel } from './open-channel.js';

/** A page sends too little to gain from keeping memory. */
const UNPOOLED: BufferPool = { acquire: allocateAlone, recycle() {} };

const has = (value: unknown, method: string): boolean => typeof Object(value)[method] === 'function';
const areFunctions = (value: unknown): boolean =>
  Array.isArray(value) && value.every((each) => typeof each === 'function');
const isDuration = (value: unknown): boolean => typeof value === 'number' && value >= 1;
const isSize = (value: unknown): boolean => typeof value === 'number' && value >= 0;

/** The options that a basic channel takes. They are checked by hand, since zod would add a third to the bundle. */
const CHECKS = {
  registry: [(value) => has(value, 'resolve'), 'a registry of transports, from createRegistry()'],
  credentials: [(value) => /^(local|insecure)$/.test(Object(value).kind), 'local() or insecure()'],
  callCredentials: [(value) => has(value, 'getMetadata'), 'an object with getMetadata()'],
  interceptors: [areFunctions, 'an array of functions'],
  connectTimeoutMs: [isDuration, 'a number of milliseconds, 1 or more'],
  idleTimeoutMs: [isDuration, 'a number of milliseconds, 1 or more'],
  maxReceiveMessageBytes: [isSize, 'a number of bytes'],
  maxSendMessageBytes: [isSize, 'a number of bytes'],
  maxMetadataBytes: [isSize, 'a number of bytes'],
} satisfies { [Name in keyof ChannelOptions]: [isValid: (value: unknown) => boolean, expected: string] };

export interface BasicChannelOptions
  extends Pick<ChannelOptions, Exclude<keyof typeof CHECKS, 'credentials' | 'registry'>> {
  readonly registry: Pick<Registry, 'resolve'>;
  /** Default: TLS for an address that implies it, none for the page's own origin, and otherwise `local()`. */
  readonly credentials?: Credentials | undefined;
}

function checkOptions(options: BasicChannelOptions): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const [isValid, expected] = Object.hasOwn(CHECKS, name) ? CHECKS[name as keyof typeof CHECKS] : [];
    if (isValid?.(value)) continue;
    const problem = expected ? `expected ${expected}` : `this channel takes only ${Object.keys(CHECKS).join(', ')}`;
    throw new TypeError(`Invalid channel options: ${name}: ${problem}`);
  }
}

/**
 * The smallest channel, for a page. It takes one address, and has no service config, and so no retry policy,
 * balancer or health check. Calls, interceptors, deadlines and reconnecting are those of any channel.
 */
export function createBasicChannel(address: string, options: BasicChannelOptions): Channel {
  checkOptions(options);
  if (typeof address !== 'string') throw new TypeError('This channel takes one address, such as "web:/rpc"');
  const { provider, endpoint } = options.registry.resolve(address);
  const credentials = options.credentials ?? provider.defaultCredentials?.(endpoint) ?? local();
  const route: Route = {
    name: address,
    createRouting: (pool, _throttle, onChange) => new DirectRouting(pool, address, onChange),
  };
  return new OpenChannel(
    route,
    settingsFrom({ ...options, bufferPool: UNPOOLED }, () => credentials),
  );
}
