import type { DiallingProvider, TransportProvider } from '@switchyard/core';
import { messageOf, printable } from '@switchyard/core/internal';
import { type Address, HOST_PORT_TYPE, isHostAndPort, isValidType, parseAddress } from './address.js';
import { explainUnknown } from './unknown-address.js';
import { isYielding } from './yielding.js';

/** The map from address type to transport. One registry serves any number of channels and servers. */
export interface Registry {
  /** The providers, in the order of their types' first registration. */
  readonly providers: readonly TransportProvider[];
  /**
   * Adds a provider. A type that is already there is refused, unless `replace` is set. But a default registry's
   * `web`, `ws`, `wss` and `worker`, and the plugins of SWITCHYARD_PLUGINS, give way without it.
   */
  register(provider: DiallingProvider, options?: { readonly replace?: boolean }): Registry;
  /** The provider of a type, in any letter case. */
  get(type: string): TransportProvider | undefined;
  /** Finds and consults the provider of an address, or throws a TypeError. Bare `host:port` is taken as `tcp:`. */
  resolve(address: string): ResolvedAddress;
}

/** A well-formed address, with the provider of its type. */
export interface ResolvedAddress extends Address {
  readonly provider: TransportProvider;
}

/**
 * A registry that holds exactly the given providers.
 *
 * @example
 * const registry = createRegistry([tcpTransport(), inprocTransport()]);
 * const channel = createChannel('inproc:orders', { registry });
 */
export function createRegistry(providers: Iterable<DiallingProvider> = []): Registry {
  const byType = new Map<string, TransportProvider>();
  const registry: Registry = {
    get providers() {
      return [...byType.values()];
    },
    register(provider, { replace = false } = {}) {
      const type = checkProvider(provider);
      const earlier = byType.get(type);
      if (earlier !== undefined && !replace && !isYielding(earlier)) {
        throw new Error(`A transport for "${type}:" is already registered; pass { replace: true } to replace it`);
      }
      byType.set(type, provider as TransportProvider);
      return registry;
    },
    get: (type) => byType.get(type.toLowerCase()),
    resolve: (address) => resolveAddress(address, byType),
  };
  for (const provider of providers) registry.register(provider);
  return registry;
}

function checkProvider(provider: DiallingProvider): string {
  const methods = ['validate', 'connect', ...(provider?.listen === undefined ? [] : ['listen' as const])] as const;
  const missing = methods.find((name) => typeof provider?.[name] !== 'function');
  if (missing !== undefined) {
    const advice = typeof provider === 'function' ? '; call the function and register what it returns' : '';
    throw new TypeError(`Not a transport provider: it has no ${missing}() method${advice}`);
  }
  const type = typeof provider.type === 'string' ? provider.type.toLowerCase() : '';
  if (!isValidType(type)) {
    throw new TypeError(
      `Invalid address type ${JSON.stringify(provider.type)}: use a letter, then letters, digits, "+", "-" or "."`,
    );
  }
  if (typeof provider.capabilities !== 'object' || provider.capabilities === null) {
    throw new TypeError(`The provider for "${type}:" must declare capabilities, at least { bytes: true }`);
  }
  return type;
}

export function resolveAddress(text: string, byType: ReadonlyMap<string, TransportProvider>): ResolvedAddress {
  if (typeof text !== 'string') throw new TypeError('An address must be a string, such as "tcp:127.0.0.1:50051"');
  const invalid = (problem: string, options?: ErrorOptions): TypeError =>
    new TypeError(printable(`Invalid address ${JSON.stringify(text)}: ${problem}`), options);

  let address = parseAddress(text);
  if (namesHost(text, byType.get(address?.type ?? ''))) address = { type: HOST_PORT_TYPE, endpoint: text };
  const provider = byType.get(address?.type ?? '');
  if (address === undefined || provider === undefined) throw invalid(explainUnknown(address, [...byType.keys()]));
  try {
    provider.validate(address.endpoint);
  } catch (cause) {
    throw invalid(messageOf(cause), { cause });
  }
  return { ...address, provider };
}

/** Whether the text is `host:port`, given the provider whose type it starts with, if there is one. */
export function namesHost(text: string, provider: TransportProvider | undefined): boolean {
  if (!isHostAndPort(text)) return false;
  if (provider === undefined || !isYielding(provider)) return provider === undefined;
  try {
    provider.validate(text.slice(text.indexOf(':') + 1));
    return false;
  } catch {
    return true;
  }
}
