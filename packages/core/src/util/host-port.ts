import { isIP, isIPv6 } from '../platform/ip.js';

/** What `readHostPort` gives. */
export interface HostPort {
  /** Without brackets. */
  readonly host: string;
  readonly port: number;
}

const HOST_PORT = /^(?:\[([^\]]+)\]|([\w.-]+))(?::(\d{1,5}))?$/;

/** Reads `host:port` or `[v6]:port`; given a default, also `host`, `[v6]` or a bare IPv6 address. Anything else gives nothing. */
export function readHostPort(text: string, defaultPort?: number): HostPort | undefined {
  if (defaultPort !== undefined && isIPv6(text)) return { host: text, port: defaultPort };
  const [, bracketed, name, digits] = HOST_PORT.exec(text) ?? [];
  const host = bracketed !== undefined && isIPv6(bracketed) ? bracketed : name;
  const port = digits === undefined ? defaultPort : Number(digits);
  return host === undefined || port === undefined || port > 65_535 ? undefined : { host, port };
}

/** An IPv4 address that a dual-stack socket reports as IPv6 is written plainly. */
export function formatHostPort(host: string, port: number): string {
  const plain = host.replace(/^::ffff:(?=\d+\.)/, '');
  return plain.includes(':') ? `[${plain}]:${port}` : `${plain}:${port}`;
}

/** The host in `host`, `host:port` or `[host]:port`. */
export function hostOf(authority: string): string {
  return isIPv6(authority) ? authority : authority.replace(/:\d*$/, '').replace(/^\[(.*)\]$/, '$1');
}

/** Whether a host, without brackets, is this machine's own. */
export function isLoopback(host: string): boolean {
  const family = isIP(host);
  if (family === 0) return /^localhost\.?$/i.test(host);
  if (family === 4) return host.startsWith('127.');
  // A URL has one spelling for each IPv6 address, and no zone.
  return /^\[::(?:1|ffff:7f\w\w:\w+)\]$/.test(new URL(`http://[${host.replace(/%.*/, '')}]`).hostname);
}
