import type { BufferPool, Credentials, KeepaliveOptions, LimitOptions, Observer } from '@switchyard/core';
import type { Registry } from '@switchyard/registry';
import type { BackoffOptions } from '../util/backoff.js';
import type { Balancer, ParentBalancer } from './balancer.js';
import type { CallCredentials, ClientInterceptor } from './call-options.js';
import type { Resolver } from './resolver.js';
import type { ServiceConfig } from './service-config.js';

/** What holds for every call on a channel. A misspelt or bad option makes `createChannel` throw a TypeError. */
export interface ChannelOptions extends LimitOptions {
  /** The transports that this channel can dial. */
  readonly registry: Registry;
  /** For every address, or by address type with the default for the types left out. Default: `local()`, or `tls()` for `wss:`. */
  readonly credentials?: Credentials | Readonly<Record<string, Credentials>> | undefined;
  readonly callCredentials?: CallCredentials | undefined;
  /** An object or JSON text, used while the resolver supplies none, and before it has answered. */
  readonly serviceConfig?: ServiceConfig | string | undefined;
  /** The balancer to use where the service config names none. Default: `pick_first`. */
  readonly balancer?: string | undefined;
  /** Balancers of your own, to be chosen by name. */
  readonly balancers?: readonly (Balancer | ParentBalancer)[] | undefined;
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
  /**
   * The memory for requests that wait to be sent, beyond which new calls fail with RESOURCE_EXHAUSTED, and again for
   * replies that wait to be read, near which servers are held back. Default: half the container's or machine's memory.
   */
  readonly maxBufferedBytes?: number | undefined;
  /** Caps the `maxAttempts` of retry and hedging policies; 1 turns them off. Default: 5. */
  readonly maxAttempts?: number | undefined;
  /**
   * A call whose requests outgrow this is not retried. Each message counts 128 bytes more than its size. What is kept
   * for interceptors is counted apart from what is kept for a retry policy. Default: 1 MiB.
   */
  readonly retryBufferBytesPerCall?: number | undefined;
  /** The same for all the channel's calls together. Default: 16 MiB. */
  readonly retryBufferBytes?: number | undefined;
  /** Default: one pool of up to 160 MiB for the whole thread. */
  readonly bufferPool?: BufferPool | undefined;
}
