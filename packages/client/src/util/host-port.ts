import { formatHostPort, type HostPort, readHostPort } from '@switchyard/core/internal';
import { HOST_PORT_TYPE } from '@switchyard/registry/internal';

/** What may stand as a server's name in a call. */
export const AUTHORITY = /^[\w.~%:[\]-]+$/;

/** Reads the host and port of a server to dial. */
export function parseHostPort(text: string, defaultPort: number): HostPort {
  const found = readHostPort(text, defaultPort);
  if (found !== undefined && found.port > 0) return found;
  throw new TypeError(`${JSON.stringify(text)} is not a host with a port from 1 to 65535, such as "localhost:50051"`);
}

/** The address of a host's port, with the type that the registry gives to those. */
export function addressOf(host: string, port: number): string {
  return `${HOST_PORT_TYPE}:${formatHostPort(host, port)}`;
}

export function checkAuthority(authority: string): void {
  if (AUTHORITY.test(authority)) return;
  throw new TypeError(`the authority ${JSON.stringify(authority)} is not a host, or a host and port`);
}
