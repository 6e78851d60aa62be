import { Code, type Status } from '@switchyard/core';
import { defer, guarded, isError, messageOf, printable, Timer, warn } from '@switchyard/core/internal';
import type { Registry } from '@switchyard/registry';
import type { Endpoint, Resolution, ResolverListener, ResolverWatch } from '../api/resolver.js';
import type { ParsedServiceConfig } from '../config/parsed-config.js';
import { Backoff } from '../util/backoff.js';
import { checkAuthority } from '../util/host-port.js';
import { pluginFailure } from '../util/plugin-failure.js';
import { inSharedScope } from '../util/shared-scope.js';
import { elapsedSince } from '../util/time.js';
import type { ResolvingSettings } from './settings.js';
import type { ParsedTarget } from './target.js';

export interface NameEvents {
  onEndpoints(endpoints: readonly Endpoint[], authority: string | undefined, config: ParsedServiceConfig): void;
  /** Only while there has been no good resolution. */
  onUnresolved(status: Status): void;
}

/** Runs a channel's resolver: checks what it yields, keeps the last good config (gRFC A21) and retries its failures. */
export class NameWatch implements ResolverListener {
  readonly #target: ParsedTarget;
  readonly #settings: ResolvingSettings;
  readonly #events: NameEvents;
  readonly #backoff: Backoff;
  /** Spaces the policy's requests, or a resolver that answers each with other dead addresses would drive a loop. */
  readonly #refreshBackoff: Backoff;
  #lastRefresh = { at: 0, waitMs: 0 };
  #heldRefresh: Timer | undefined;
  #watch: ResolverWatch | undefined;
  #config: ParsedServiceConfig | undefined;
  #retry: Timer | undefined;
  #isConfigStale = false;
  #isRefreshDue = false;
  #isClosed = false;

  constructor(target: ParsedTarget, settings: ResolvingSettings, events: NameEvents) {
    this.#target = target;
    this.#settings = settings;
    this.#events = events;
    this.#backoff = new Backoff(settings.backoff);
    this.#refreshBackoff = new Backoff(settings.backoff);
  }

  /** Starts the resolver, or asks it to look again. */
  run(): void {
    inSharedScope(() => {
      try {
        if (this.#watch === undefined) this.#watch = this.#target.resolver.watch(this.#target.parts, this) ?? {};
        else Promise.resolve(this.#watch.refresh?.()).catch((error) => this.onError(error));
      } catch (error) {
        this.onError(error);
      }
    });
  }

  /** The request comes from inside a balancing policy, which must not be updated under its own feet. */
  refreshSoon(isUrgent: boolean): void {
    if (isUrgent) this.#refreshBackoff.reset();
    if (this.#isRefreshDue || this.#retry !== undefined) return;
    const waitMs = isUrgent ? 0 : this.#lastRefresh.waitMs - elapsedSince(this.#lastRefresh.at);
    if (waitMs > 0) {
      this.#heldRefresh ??= new Timer(waitMs, () => this.#refresh());
    } else {
      this.#isRefreshDue = true;
      defer(() => this.#refresh());
    }
  }

  close(): void {
    this.#isClosed = true;
    this.#retry?.cancel();
    this.#heldRefresh?.cancel();
    inSharedScope(() => guarded('A resolver', (watch) => watch?.close?.(), this.#watch));
  }

  onResolved(resolution: Resolution): void {
    if (this.#isClosed) return;
    let endpoints: Endpoint[];
    try {
      endpoints = copyEndpoints(resolution, this.#settings.registry);
    } catch (error) {
      this.onError(error);
      return;
    }
    const isConfigGood = this.#takeConfig(resolution);
    if (isConfigGood && endpoints.length > 0) {
      this.#retry?.cancel();
      this.#retry = undefined;
      this.#backoff.reset();
    } else {
      this.#retryLater();
    }
    const authority = resolution.authority ?? this.#target.authority;
    if (this.#config !== undefined) this.#events.onEndpoints(endpoints, authority, this.#config);
  }

  onError(error: unknown): void {
    if (this.#isClosed) return;
    this.#retryLater();
    if (this.#config !== undefined) return;
    this.#events.onUnresolved(pluginFailure(error, Code.UNAVAILABLE, `resolving ${this.#target.name} failed`));
  }

  #refresh(): void {
    this.#isRefreshDue = false;
    this.#heldRefresh?.cancel();
    this.#heldRefresh = undefined;
    if (this.#isClosed) return;
    this.#lastRefresh = { at: performance.now(), waitMs: this.#refreshBackoff.next() };
    this.run();
  }

  #takeConfig({ serviceConfig }: Resolution): boolean {
    const { serviceConfig: fallback, parseServiceConfig } = this.#settings;
    try {
      if (isError(serviceConfig)) throw serviceConfig;
      this.#config = serviceConfig === undefined ? fallback : parseServiceConfig(serviceConfig);
      this.#isConfigStale = false;
      return true;
    } catch (error) {
      if (this.#config !== undefined && !this.#isConfigStale) {
        this.#isConfigStale = true;
        warn(printable(`${this.#target.name} keeps its last good service config: ${messageOf(error)}`));
      }
      this.onError(error);
      return false;
    }
  }

  #retryLater(): void {
    this.#retry ??= new Timer(this.#backoff.next(), () => {
      this.#retry = undefined;
      this.run();
    });
  }
}

/** Checks and copies what a resolver gave, so that the resolver can go on to change its own lists. */
function copyEndpoints(resolution: Resolution, registry: Registry): Endpoint[] {
  const isEndpoint = (endpoint: Endpoint | undefined): boolean =>
    Array.isArray(endpoint?.addresses) && endpoint.addresses.every((address) => typeof address === 'string');
  if (!Array.isArray(resolution?.endpoints) || !resolution.endpoints.every(isEndpoint)) {
    throw new TypeError('a resolver must yield { endpoints: [{ addresses: ["type:endpoint"] }] }');
  }
  if (resolution.authority !== undefined) checkAuthority(resolution.authority);
  return resolution.endpoints
    .filter(({ addresses }) => addresses.length > 0)
    .map(({ addresses, attributes }) => ({
      addresses: addresses.map((text: string) => canonical(text, registry)),
      attributes,
    }));
}

/** One spelling for each address. One that is unusable stays as it is, to fail alone when it is dialled. */
function canonical(address: string, registry: Registry): string {
  try {
    const { type, endpoint } = registry.resolve(address);
    return `${type}:${endpoint}`;
  } catch {
    return address;
  }
}
