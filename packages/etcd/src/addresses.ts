import { resolve } from 'node:path';
import { authorityIn, hostOf, readHostPort } from '@switchyard/core/internal';
import { parseAddress, type Registry } from '@switchyard/registry';
import { isHostAndPort } from '@switchyard/registry/internal';
import { tcpTransport } from '@switchyard/transport-http2';

/** Who shares the meaning of an address: one thread, those who see one file, one network namespace, or everybody. */
export type Scope = 'thread' | 'file' | 'network' | 'anywhere';

/** The types that never leave the machine, the fastest first. */
const LOCAL_TYPES = ['inproc', 'worker', 'shm', 'unix', 'unix-abstract'];
const RESOLVER_SCHEMES = ['dns', 'ipv4', 'ipv6', 'etcd'];
const WILDCARDS = ['0.0.0.0', '[::]', '[::ffff:0:0]'];

let tcp: ReturnType<typeof tcpTransport> | undefined;

/** Spells an address so that it means the same in another process. Throws if no client could dial it. */
export function announceable(text: string, registry: Registry | undefined): string {
  const refuse = (problem: string): never => {
    throw new TypeError(`Cannot announce ${JSON.stringify(text)}: ${problem}`);
  };
  if (typeof text !== 'string') throw new TypeError("Cannot announce what is no string: pass each listener's address");
  const given = parseAddress(text)?.type ?? '';
  const isKnown = given === 'tcp' || LOCAL_TYPES.includes(given) || registry?.get(given) !== undefined;
  const { type, endpoint } = partsOf(!isKnown && isHostAndPort(text) ? `tcp:${text}` : text);
  if (endpoint === '' || (type === 'tcp' && readHostPort(endpoint) === undefined)) {
    refuse('write it as type:endpoint, such as tcp:10.0.0.5:50051');
  }
  if (!isKnown && RESOLVER_SCHEMES.includes(type)) {
    refuse("that is a channel's target, not a server's address; write tcp:host:port");
  }
  const authority = LOCAL_TYPES.includes(type) ? undefined : authorityIn(endpoint, false);
  if (authority?.endsWith(':0')) refuse('port 0 is no port; pass the address of the listener that listen() returns');
  if (authority !== undefined && WILDCARDS.includes(plainHost(authority))) {
    refuse("a wildcard is for listening and cannot be dialled; put this machine's own IP address or name in its place");
  }
  return type === 'unix' ? `unix:${resolve(endpoint)}` : `${type}:${endpoint}`;
}

/** A plugin's local address is given the narrowest scope, since what it depends on is not known. */
export function scopeOf(address: string, registry?: Registry): Scope {
  const { type, endpoint } = partsOf(address);
  if (type === 'inproc' || type === 'worker') return 'thread';
  if (type === 'unix' || (type === 'shm' && endpoint.startsWith('/'))) return 'file';
  if (LOCAL_TYPES.includes(type)) return 'network';
  const authority = authorityIn(endpoint, false);
  tcp ??= tcpTransport();
  if (authority !== undefined && tcp.isLocal?.(`${plainHost(authority)}:1`)) return 'network';
  return registry?.get(type)?.isLocal?.(endpoint) ? 'thread' : 'anywhere';
}

/** The types that are not local keep their order. */
export function fastestFirst(addresses: readonly string[]): string[] {
  const rankOf = (address: string): number => {
    const rank = LOCAL_TYPES.indexOf(partsOf(address).type);
    return rank < 0 ? LOCAL_TYPES.length : rank;
  };
  return addresses.toSorted((a, b) => rankOf(a) - rankOf(b));
}

export function partsOf(address: string): { type: string; endpoint: string } {
  return parseAddress(address) ?? { type: '', endpoint: '' };
}

/** One spelling for each IP address. */
function plainHost(authority: string): string {
  const url = `http://${authority}`;
  return URL.canParse(url) ? new URL(url).hostname : hostOf(authority);
}
