import type { ResolverTarget } from '@switchyard/client';
import { formatHostPort, messageOf, readHostPort } from '@switchyard/core/internal';

const CLIENT_PORT = 2379;
const SPELLING = 'write etcd://host:2379/service, with commas between several members';

/** Where a service's records are. */
export interface Location {
  /** Each as `host:port`. */
  readonly members: readonly string[];
  /** What the service's keys begin with: its name and a slash. */
  readonly prefix: string;
}

export function locationOf({ authority, path }: Pick<ResolverTarget, 'authority' | 'path'>): Location {
  if (authority.includes('@')) throw new TypeError('give the user and the password in the option login');
  const service = path.replace(/\/$/, '');
  if (!/^[^\s\p{Cc}?#]+$/u.test(service)) throw new TypeError(`it must end in the name of a service; ${SPELLING}`);
  const members = authority.split(',').map((text) => {
    const member = readHostPort(text, CLIENT_PORT);
    if (member === undefined) throw new TypeError(`${JSON.stringify(text)} is no member's host and port; ${SPELLING}`);
    return formatHostPort(member.host, member.port);
  });
  return { members, prefix: `${service}/` };
}

/** Reads the text that a channel would take as its target. */
export function parseLocation(target: string): Location {
  const [, authority, path = ''] = /^etcd:\/\/([^/]*)\/?(.*)$/is.exec(target) ?? [];
  try {
    if (authority === undefined) throw new TypeError(SPELLING);
    return locationOf({ authority, path });
  } catch (cause) {
    throw new TypeError(`Invalid etcd target: ${messageOf(cause)}`, { cause });
  }
}
