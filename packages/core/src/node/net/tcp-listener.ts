import type { AddressInfo } from 'node:net';
import type { Binding } from '../../contract/provider.js';
import { isIP } from '../../platform/ip.js';
import { formatHostPort, type HostPort, isLoopback } from '../../util/host-port.js';
import type { Credentials } from '../../values/credentials.js';
import { errorCodeOf } from '../error-code.js';
import { listenFailure } from './sockets.js';

/** This machine does not have the address, or its whole family. */
const NOT_HERE = new Set<string | undefined>(['EADDRNOTAVAIL', 'EAFNOSUPPORT', 'EPROTONOSUPPORT']);
/** A port that the system chose for the first address may be taken on another. */
const MAX_PORT_TRIES = 8;

/** What `listenOnHost` needs of a socket. Node's TCP servers and UDP sockets both have it. */
export interface BoundSocket {
  address(): AddressInfo | string | null;
  close(): unknown;
}

/**
 * Calls `bind` for every IP address of a host, with one port, and explains a failure in terms of `address`.
 * `bind` rejects with the system's error.
 */
export function listenOnHost(
  at: HostPort,
  address: string,
  credentials: Credentials,
  bind: (at: HostPort) => Promise<BoundSocket>,
): Promise<Required<Binding>> {
  return listenTcp(at, address, credentials, (ip) =>
    bind(ip).catch((cause) => Promise.reject(listenFailure(address, cause))),
  );
}

/** Listens on one port at every address of a host, since a client may dial any of them. */
export async function listenTcp(
  { host, port }: HostPort,
  address: string,
  credentials: Credentials,
  bind: (at: HostPort) => Promise<BoundSocket>,
): Promise<Required<Binding>> {
  const ips = await addressesOf(host, credentials).catch((cause) => Promise.reject(listenFailure(address, cause)));
  for (let tries = 1; ; tries++) {
    try {
      const servers = await bindAll(ips, port, bind);
      return { endpoint: formatHostPort(host, portOf(servers[0] as BoundSocket)), close: () => closeAll(servers) };
    } catch (error) {
      if (port !== 0 || errorCodeOf(error) !== 'EADDRINUSE' || tries === MAX_PORT_TRIES) throw error;
    }
  }
}

async function addressesOf(host: string, credentials: Credentials): Promise<string[]> {
  if (isIP(host)) return [host];
  const found = await new Promise<readonly { address: string }[]>((resolve, reject) => {
    const dns = process.getBuiltinModule('node:dns');
    dns.lookup(host, { all: true }, (error, all) => (error ? reject(error) : resolve(all)));
  });
  const ips = found.map(({ address }) => address).filter((ip) => credentials.kind !== 'local' || isLoopback(ip));
  if (ips.length === 0) throw new Error(`${host} has no loopback address, which local() credentials need`);
  return [...new Set(ips)];
}

/** Binds all that this machine has, which must be at least one, or else none. */
async function bindAll(
  ips: readonly string[],
  port: number,
  bind: (at: HostPort) => Promise<BoundSocket>,
): Promise<BoundSocket[]> {
  const servers: BoundSocket[] = [];
  let absence: unknown;
  for (const ip of ips) {
    try {
      servers.push(await bind({ host: ip, port: servers[0] === undefined ? port : portOf(servers[0]) }));
    } catch (error) {
      absence ??= error;
      if (NOT_HERE.has(errorCodeOf(error))) continue;
      closeAll(servers);
      throw error;
    }
  }
  if (servers.length === 0) throw absence;
  return servers;
}

function closeAll(servers: readonly BoundSocket[]): void {
  for (const server of servers) server.close();
}

function portOf(server: BoundSocket): number {
  return (server.address() as AddressInfo).port;
}
