import { isIPv6 } from '@switchyard/core/runtime';

/** What may stand as a server's name in a call. */
export const AUTHORITY = /^[\w.~%:[\]-]+$/;

export interface HostPort {
  readonly host: string;
  readonly port: number;
}

/** Reads `host`, `host:port`, `[v6]`, `[v6]:port` or a bare IPv6 address. */
export function parseHostPort(text: string, defaultPort: number): HostPort {
  if (isIPv6(text)) return { host: text, port: defaultPort };
  const [, bracketed, name, digits] = /^(?:\[([^\]]+)\]|([\w.-]+))(?::(\d{1,5}))?$/.exec(text) ?? [];
  const host = bracketed !== undefined && isIPv6(bracketed) ? bracketed : name;
  const port = digits === undefined ? defaultPort : Number(digits);
  if (host !== undefined && port > 0 && port < 65_536) return { host, port };
  throw new TypeError(`${JSON.stringify(text)} is not a host with a port from 1 to 65535, such as "localhost:50051"`);
}

export function formatHostPort({ host, port }: HostPort): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}
