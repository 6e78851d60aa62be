import { isIP, isIPv6 } from '../platform/ip.js';

/** An optional `scheme://` or `//`, an optional `user@`, a host, an optional port, and then the end or a path. */
const NAMED_HOST = /^((?:[a-z][a-z0-9+.-]*:)?\/\/)?(?:[^\s/\\?#@]*@)?(\[[^\]]+\]|[\w.-]+)(:\d{1,5})?(?:[/?#]|$)/i;

/**
 * The `host` or `host:port` that an endpoint names, for a transport that does not say. A bare word is no host, since
 * it may be a queue or a device. Nor, on a local transport, is a bare dotted name, which may be a file.
 */
export function authorityIn(endpoint: string, isLocal: boolean): string | undefined {
  if (isIPv6(endpoint)) return `[${endpoint}]`;
  const [, slashes, host, port = ''] = NAMED_HOST.exec(endpoint) ?? [];
  if (host === undefined) return undefined;
  if (host.startsWith('[')) return isIPv6(host.slice(1, -1)) ? host + port : undefined;
  if (isIP(host) !== 0 || host === 'localhost') return host + port;
  if (!/^\w/.test(host) || !/[a-z]/i.test(host)) return undefined;
  const isDotted = host.includes('.');
  const isHost = isLocal ? slashes !== undefined && isDotted : slashes !== undefined || isDotted;
  return isHost || port !== '' ? host + port : undefined;
}
