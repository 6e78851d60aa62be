import { type HostPort, readHostPort } from '@switchyard/core/internal';

/** What may stand as a server's name in a call. */
export const AUTHORITY = /^[\w.~%:[\]-]+$/;

/** Reads the host and port of a server to dial. */
export function parseHostPort(text: string, defaultPort: number): HostPort {
  const found = readHostPort(text, defaultPort);
  if (found !== undefined && found.port > 0) return found;
  throw new TypeError(`${JSON.stringify(text)} is not a host with a port from 1 to 65535, such as "localhost:50051"`);
}
