import type { NameLookup } from '@switchyard/core';
import type { ServiceConfig } from './service-config.js';

/** An address, addresses in order of preference, or a resolver's URI. Bare `host:port` is resolved by DNS. */
export type Target = string | readonly string[];

/**
 * Turns a target such as `consul:///orders` into endpoints, whose addresses decide the transports.
 *
 * @example
 * const fromEnvironment: Resolver = {
 *   scheme: 'env',
 *   watch({ path }, listener) {
 *     listener.onResolved({ endpoints: [{ addresses: [process.env[path] ?? 'localhost:50051'] }] });
 *     return {};
 *   },
 * };
 * createChannel('env:ORDERS', { resolvers: [fromEnvironment] });
 */
export interface Resolver {
  /** In lower case. It takes precedence over a built-in resolver or an address type of the same name. */
  readonly scheme: string;
  /** Throws if the target is malformed. Called once, when the channel is made. */
  validate?(target: ResolverTarget): void;
  /** Starts resolving, when the channel leaves its idle state. The listener may be called at once, and at any time. */
  watch(target: ResolverTarget, listener: ResolverListener): ResolverWatch;
}

/** The parts of `scheme://authority/path` or `scheme:path`. */
export interface ResolverTarget {
  readonly authority: string;
  /** Without its leading slash. */
  readonly path: string;
  /** 443 if this channel reaches a `host:port` over TLS, and otherwise 80. */
  readonly defaultPort: number;
  /** Whether the host name in an address should be looked up. Behind a proxy, for one, it is `'never'`. */
  nameLookup?(address: string, authority: string): NameLookup;
}

/** Where a resolver sends its answers. */
export interface ResolverListener {
  onResolved(resolution: Resolution): void;
  /** The channel keeps the last resolution, if there is one, and calls `refresh` after a back-off. */
  onError(error: unknown): void;
}

/** A resolver at work on one target. */
export interface ResolverWatch {
  /** The endpoints may be out of date. A resolver that polls should look again, at a rate that suits its source. */
  refresh?(): void | Promise<void>;
  /** The channel has gone idle or closed. */
  close?(): void;
}

/** A resolver's whole answer, which replaces the one before. */
export interface Resolution {
  readonly endpoints: readonly Endpoint[];
  /** Takes the place of the channel's own. An object, JSON text, or the error that kept one from being read. */
  readonly serviceConfig?: ServiceConfig | string | Error | undefined;
  /** The name that the servers go by, which their certificates must match. Default: the target's path. */
  readonly authority?: string | undefined;
}

/** One server. */
export interface Endpoint {
  /** The ways to reach it, of any types, in order of preference. */
  readonly addresses: readonly string[];
  /**
   * For balancers. `weighted_round_robin` and `ring_hash` read `weight`, a positive number that is 1 by default.
   * `ring_hash` places the endpoint by the string `hash_key`, or else by its first address.
   */
  readonly attributes?: Readonly<Record<string, unknown>> | undefined;
}
