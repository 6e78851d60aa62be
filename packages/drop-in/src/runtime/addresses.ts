import { formatHostPort, isIPv6, readHostPort } from '@switchyard/core/internal';

/** grpc-js's, with TLS or without. */
export const DEFAULT_PORT = 443;

/**
 * Whether the text is a host, with a port or without. `web:8080` and `worker:50051` are hosts, as they are to
 * grpc-js, although Switchyard has address types of those names.
 */
function isBareHost(text: string): boolean {
  return isIPv6(text) || (readHostPort(text, DEFAULT_PORT) !== undefined && !/^(unix|dns):/.test(text));
}

export function withPort(host: string): string {
  const found = readHostPort(host.trim(), DEFAULT_PORT);
  return found === undefined ? host : formatHostPort(found.host, found.port);
}

/** The target as grpc-js reports it. */
export function withScheme(target: string): string {
  return isBareHost(target) ? `dns:${target}` : target;
}

/** The addresses that `bindAsync` is to listen on, with their types. */
export function listeningAddresses(text: string): string[] {
  const [, scheme, hosts] = /^(dns|ipv4|ipv6):(?:\/\/[^/]*\/|\/)?(.*)$/.exec(withScheme(text)) ?? [];
  if (hosts === undefined) return [text];
  return (scheme === 'dns' ? [hosts] : hosts.split(',')).map((host) => `tcp:${withPort(host)}`);
}
