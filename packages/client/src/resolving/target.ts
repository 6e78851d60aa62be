import type { NameLookup, TransportProvider } from '@switchyard/core';
import { messageOf, percentEncode } from '@switchyard/core/internal';
import { parseAddress, type Registry } from '@switchyard/registry';
import { HOST_PORT_TYPE, namesHost } from '@switchyard/registry/internal';
import type { Resolver, ResolverTarget, Target } from '../api/resolver.js';
import { fixedResolver } from './fixed.js';
import type { ResolvingSettings } from './settings.js';

export interface ParsedTarget {
  /** With its scheme. */
  readonly name: string;
  readonly resolver: Resolver;
  readonly parts: ResolverTarget;
  /** The servers' name, unless the resolver gives one. Without either, each address goes by its own host. */
  readonly authority?: string | undefined;
  /** The transports that the channel can ever use, where the target alone decides that. */
  readonly providers?: readonly TransportProvider[];
}

const BARE_HOST = /^(?:[\w.-]+|\[[^\]]+\])(?::\d+)?$/;

/** Throws a TypeError for a target that can never work. */
export function parseTarget(target: Target, settings: ResolvingSettings, builtIn: readonly Resolver[]): ParsedTarget {
  const { registry } = settings;
  const defaultPort = settings.credentialsFor(HOST_PORT_TYPE).kind === 'tls' ? 443 : 80;
  if (Array.isArray(target)) return listTarget([...target], registry, defaultPort);
  if (typeof target !== 'string') {
    throw new TypeError(
      `A target must be a string, such as "${HOST_PORT_TYPE}:127.0.0.1:50051", or an array of addresses`,
    );
  }

  const resolvers = [...settings.resolvers, ...builtIn];
  const { type = '', endpoint = '' } = parseAddress(target) ?? {};
  const resolver = resolvers.find(({ scheme }) => scheme === type);
  if (resolver === undefined) {
    const provider = registry.get(type);
    if (provider !== undefined && !namesHost(target, provider)) return listTarget([target], registry, defaultPort);
    const hasDns = resolvers.some(({ scheme }) => scheme === 'dns');
    if (hasDns && BARE_HOST.test(target)) return parseTarget(`dns:///${target}`, settings, builtIn);
    throw unknownTarget(target, registry, resolvers);
  }

  const [, authority = '', path = ''] = /^(?:\/\/([^/]*))?\/?(.*)$/s.exec(endpoint) ?? [];
  const parts = new TargetParts(authority, path, defaultPort, settings);
  try {
    resolver.validate?.(parts);
  } catch (cause) {
    throw new TypeError(withoutLogin(`Invalid target ${JSON.stringify(target)}: ${messageOf(cause)}`, target), {
      cause,
    });
  }
  const isName = path !== '' && settings.resolvers.includes(resolver);
  return { name: target, resolver, parts, authority: isName ? toAuthority(path) : undefined };
}

class TargetParts implements ResolverTarget {
  readonly authority: string;
  readonly path: string;
  readonly defaultPort: number;
  readonly #settings: ResolvingSettings;

  constructor(authority: string, path: string, defaultPort: number, settings: ResolvingSettings) {
    this.authority = authority;
    this.path = path;
    this.defaultPort = defaultPort;
    this.#settings = settings;
  }

  nameLookup(address: string, resolvedAuthority: string): NameLookup {
    const { registry, credentialsFor, authority = resolvedAuthority } = this.#settings;
    const { provider, type, endpoint } = registry.resolve(address);
    return provider.nameLookup?.({ endpoint, credentials: credentialsFor(type, endpoint), authority }) ?? 'preferred';
  }
}

function toAuthority(path: string): string {
  return path.replace(/[^\w.~%:[\]-]+/g, percentEncode);
}

/** An address that cannot be used fails alone, when it is tried, unless that goes for them all. */
function listTarget(addresses: readonly string[], registry: Registry, defaultPort: number): ParsedTarget {
  let providers: readonly TransportProvider[] = [];
  const problems: string[] = [];
  for (const address of addresses) {
    try {
      const { provider } = registry.resolve(address);
      if (!providers.includes(provider)) providers = providers.concat(provider);
    } catch (error) {
      if (typeof address !== 'string') throw error;
      problems.push(messageOf(error));
    }
  }
  if (providers.length === 0) throw new TypeError(problems.join('; ') || 'A target needs at least one address');
  const parts = { authority: '', path: '', defaultPort };
  return { name: addresses.join(','), resolver: fixedResolver('', () => addresses), parts, providers };
}

function unknownTarget(target: string, registry: Registry, resolvers: readonly Resolver[]): TypeError {
  const schemes = [...new Set(resolvers.map(({ scheme }) => scheme))].join(', ');
  let problem = `Invalid target ${JSON.stringify(target)}: write it as type:endpoint or host:port`;
  try {
    registry.resolve(target);
  } catch (error) {
    problem = messageOf(error);
  }
  if (parseAddress(target)?.type === 'etcd') {
    problem = `Invalid target ${JSON.stringify(target)}: pass resolvers: [etcdResolver()], from @switchyard/grpc/etcd`;
  }
  return new TypeError(withoutLogin(schemes === '' ? problem : `${problem} (resolver schemes: ${schemes})`, target));
}

/** Errors are logged, and a refused target may have a password in it. */
function withoutLogin(message: string, target: string): string {
  const login = /\/\/(.+@)/s.exec(target)?.[1];
  if (login === undefined) return message;
  return message.replaceAll(JSON.stringify(login).slice(1, -1), '***@').replaceAll(login, '***@');
}
