import type { HostPort } from '@switchyard/core/internal';

export interface WebAddress extends HostPort {
  readonly url: URL;
  readonly isSecure: boolean;
  /** What comes before each method's path: empty, or a path with no slash at its end. */
  readonly prefix: string;
}

/** Whether an endpoint is a path on the page's own origin. */
export function isRelative(endpoint: string): boolean {
  return /^\/(?!\/)/.test(endpoint);
}

export function parseEndpoint(endpoint: string): WebAddress {
  const base = isRelative(endpoint) ? (globalThis as { location?: { href: string } }).location?.href : undefined;
  const isWellFormed = /^(?:https?:\/\/[^/]|\/(?!\/))/.test(endpoint) && !/[\\\s?#]/.test(endpoint);
  if (!isWellFormed || !URL.canParse(endpoint, base)) {
    throw new TypeError('write it as web:http://host:port/prefix or web:https://host/prefix, or in a page web:/prefix');
  }
  const url = new URL(endpoint, base);
  if (url.username !== '' || url.password !== '')
    throw new TypeError('send a password as metadata, not in the address');
  const isSecure = url.protocol === 'https:';
  return {
    url,
    isSecure,
    host: url.hostname.replace(/^\[(.*)\]$/, '$1'),
    port: Number(url.port || (isSecure ? 443 : 80)),
    prefix: url.pathname.replace(/\/$/, ''),
  };
}
