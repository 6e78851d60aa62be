import { Resolver as DnsClient, lookup } from 'node:dns/promises';
import type { NameLookup } from '@switchyard/core';
import { formatHostPort, type HostPort, isIP, isIPv6, messageOf, Timer } from '@switchyard/core/internal';
import { checkOptions, milliseconds } from '@switchyard/registry/schemas';
import * as z from 'zod/mini';
import type { Resolution, Resolver, ResolverListener, ResolverTarget, ResolverWatch } from '../api/resolver.js';
import { addressOf, parseHostPort } from '../util/host-port.js';
import { elapsedSince } from '../util/time.js';
import { serviceConfigFromTxt } from './dns-txt.js';

/** For `dnsResolver`. */
export interface DnsOptions {
  /** Also looks for a service config in the TXT record `_grpc_config.<host>` (gRFC A2). Default: false. */
  readonly serviceConfig?: boolean | undefined;
  /** The least time from one successful look-up to the next. Default: 30 s. */
  readonly minIntervalMs?: number | undefined;
}

const DEFAULT_MIN_INTERVAL_MS = 30_000;
const DNS_PORT = 53;
const QUERY_LIMITS = { timeout: 2000, tries: 2 };

/** The resolver for `dns:host:port` and `dns://dns-server/host:port`. Pass one in `resolvers` to set its options. */
export function dnsResolver(options?: DnsOptions): Resolver {
  const checked = options === undefined ? {} : checkOptions(optionsSchema, options, 'DNS options');
  return { scheme: 'dns', validate: parseTarget, watch: (target, listener) => new DnsWatch(target, checked, listener) };
}

function optionsSchema(): z.ZodMiniType<DnsOptions> {
  return z.strictObject({ serviceConfig: z.optional(z.boolean()), minIntervalMs: z.optional(milliseconds(0)) });
}

function parseTarget({ authority, path, defaultPort }: ResolverTarget): { name: HostPort; server?: HostPort } {
  if (authority === '') return { name: parseHostPort(path, defaultPort) };
  if (path === '') throw new TypeError(`"${authority}" stands where a DNS server would; write "dns:///${authority}"`);
  return { name: parseHostPort(path, defaultPort), server: parseHostPort(authority, DNS_PORT) };
}

class DnsWatch implements ResolverWatch {
  readonly #name: HostPort;
  readonly #server: HostPort | undefined;
  /** As it was written: a default port is no part of it. */
  readonly #authority: string;
  readonly #lookup: NameLookup;
  readonly #options: DnsOptions;
  readonly #listener: ResolverListener;
  #client: DnsClient | undefined;
  #timer: Timer | undefined;
  #isBusy = false;
  #isClosed = false;
  #hasAnswered = false;
  #resolvedAt = Number.NEGATIVE_INFINITY;

  constructor(target: ResolverTarget, options: DnsOptions, listener: ResolverListener) {
    ({ name: this.#name, server: this.#server } = parseTarget(target));
    this.#authority = isIPv6(target.path) ? `[${target.path}]` : target.path;
    this.#options = options;
    this.#listener = listener;
    this.#lookup = this.#chooseLookup(target);
    if (isIP(this.#name.host)) listener.onResolved(this.#resolution([this.#name.host]));
    else this.refresh();
  }

  refresh(): void {
    if (this.#isBusy || this.#isClosed || isIP(this.#name.host)) return;
    this.#isBusy = true;
    const { minIntervalMs = DEFAULT_MIN_INTERVAL_MS } = this.#options;
    const waitMs = minIntervalMs - elapsedSince(this.#resolvedAt);
    if (waitMs > 0) this.#timer = new Timer(waitMs, () => this.#resolve());
    else this.#resolve();
  }

  close(): void {
    this.#isClosed = true;
    this.#timer?.cancel();
    this.#client?.cancel();
  }

  #chooseLookup(target: ResolverTarget): NameLookup {
    // To name a DNS server is to ask for its answers, proxy or not.
    if (this.#server !== undefined || isIP(this.#name.host)) return 'required';
    return target.nameLookup?.(this.#addressOf(this.#name.host), this.#authority) ?? 'preferred';
  }

  async #resolve(): Promise<void> {
    try {
      const [hosts, serviceConfig] = await Promise.all([this.#lookUp(), this.#lookUpConfig()]);
      this.#resolvedAt = performance.now();
      this.#hasAnswered = true;
      this.#isBusy = false;
      this.#listener.onResolved({ ...this.#resolution(hosts), serviceConfig });
    } catch (cause) {
      this.#isBusy = false;
      this.#fail(cause);
    }
  }

  #fail(cause: unknown): void {
    if (this.#lookup === 'preferred' && !this.#hasAnswered) {
      // The transport may know a name that this machine does not. The error below has the look-up repeated all the same.
      this.#hasAnswered = true;
      this.#listener.onResolved(this.#resolution([this.#name.host]));
    }
    this.#listener.onError(new Error(`DNS look-up of ${this.#name.host}: ${messageOf(cause)}`, { cause }));
  }

  async #lookUp(): Promise<string[]> {
    const { host } = this.#name;
    if (this.#lookup === 'never') return [host];
    if (this.#server === undefined) return (await lookup(host, { all: true })).map(({ address }) => address);
    const client = await this.#dnsClient();
    const answers = await Promise.allSettled([client.resolve6(host), client.resolve4(host)]);
    const hosts = answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
    if (hosts.length > 0) return hosts;
    throw answers[1].status === 'rejected' ? answers[1].reason : new Error('it has no address');
  }

  async #lookUpConfig(): Promise<Resolution['serviceConfig']> {
    const { host } = this.#name;
    if (!this.#options.serviceConfig || host === 'localhost') return undefined;
    const client = await this.#dnsClient();
    const name = `_grpc_config.${host}`;
    const records = await client.resolveTxt(name).catch(() => []);
    try {
      return serviceConfigFromTxt(records);
    } catch (cause) {
      // The addresses are good all the same.
      return new TypeError(`${name}: ${messageOf(cause)}`, { cause });
    }
  }

  async #dnsClient(): Promise<DnsClient> {
    const server = this.#server && { ...this.#server, host: (await lookup(this.#server.host)).address };
    if (this.#isClosed) throw new Error('the channel has closed');
    if (this.#client === undefined) {
      this.#client = new DnsClient(QUERY_LIMITS);
      if (server !== undefined) this.#client.setServers([formatHostPort(server.host, server.port)]);
    }
    return this.#client;
  }

  #resolution(hosts: readonly string[]): Resolution {
    return { endpoints: hosts.map((host) => ({ addresses: [this.#addressOf(host)] })), authority: this.#authority };
  }

  #addressOf(host: string): string {
    return addressOf(host, this.#name.port);
  }
}
