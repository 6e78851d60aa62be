import { BlockList } from 'node:net';
import { type HostPort, isIP, readHostPort } from '@switchyard/core/internal';

let loopback: BlockList | undefined;

export function parseHostPort(endpoint: string): HostPort {
  const found = readHostPort(endpoint);
  if (found !== undefined) return found;
  throw new TypeError(
    'write it as tcp:host:port, such as tcp:127.0.0.1:50051 or tcp:[::1]:50051, with a port up to 65535',
  );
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
