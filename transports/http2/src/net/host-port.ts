import { BlockList } from 'node:net';
import { isIP, isIPv6 } from '@switchyard/core/runtime';

export interface HostPort {
  /** Without brackets. */
  readonly host: string;
  readonly port: number;
}

const HOST_PORT = /^(?:\[([^\]]+)\]|([\w.-]+)):(\d{1,5})$/;

let loopback: BlockList | undefined;

export function parseHostPort(endpoint: string): HostPort {
  const [, ipv6, host = ipv6, port] = HOST_PORT.exec(endpoint) ?? [];
  if (host === undefined || Number(port) > 65_535 || (ipv6 !== undefined && !isIPv6(ipv6))) {
    throw new TypeError(
      'write it as tcp:host:port, such as tcp:127.0.0.1:50051 or tcp:[::1]:50051, with a port up to 65535',
    );
  }
  return { host, port: Number(port) };
}

export function formatHostPort(host: string, port: number): string {
  const plain = host.replace(/^::ffff:(?=\d+\.)/, '');
  return plain.includes(':') ? `[${plain}]:${port}` : `${plain}:${port}`;
}

/** The host in `host`, `host:port` or `[host]:port`. */
export function hostOf(authority: string): string {
  return isIPv6(authority) ? authority : authority.replace(/:\d*$/, '').replace(/^\[(.*)\]$/, '$1');
}

export function isLoopback(host: string): boolean {
  const family = isIP(host);
  if (family === 0) return /^localhost\.?$/i.test(host);
  if (family === 4) return host.startsWith('127.');
  if (loopback === undefined) {
    loopback = new BlockList();
    loopback.addAddress('::1', 'ipv6');
    loopback.addSubnet('127.0.0.0', 8, 'ipv4');
  }
  return loopback.check(host, 'ipv6');
}
