import type { Credentials } from '@switchyard/core';
import { authorityIn, isIPv6 } from '@switchyard/core/internal';
import type { ResolvedAddress } from '@switchyard/registry';

const LOOPBACK = /^(?:127\.[\d.]+|\[::1\]|\[::ffff:127\.[\d.]+\]|localhost\.?)(?::\d+)?$/i;

/** What an address says about its server. */
export interface Destination {
  /** The name that calls carry, and that a certificate must match. */
  readonly authority: string;
  readonly isOtherMachine: boolean;
}

/** `given` is the channel's or the resolver's authority. Throws if TLS would have no name to check. */
export function destinationOf(
  { provider, type, endpoint }: ResolvedAddress,
  given: string | undefined,
  credentials: Credentials,
): Destination {
  const isLocal = provider.isLocal?.(endpoint);
  let named: string | undefined;
  if (provider.authorityOf !== undefined) named = provider.authorityOf(endpoint) || undefined;
  else if (!isLocal) named = authorityIn(endpoint, false);
  const isOtherMachine = isLocal === undefined ? named !== undefined && !LOOPBACK.test(named) : !isLocal;

  const authority = given ?? named;
  if (authority !== undefined) return { authority, isOtherMachine };
  if (isLocal || credentials.kind !== 'tls') return { authority: 'localhost', isOtherMachine };
  const { serverName } = credentials.options;
  if (serverName) return { authority: isIPv6(serverName) ? `[${serverName}]` : serverName, isOtherMachine };
  throw new Error(
    `${type}:${endpoint} names no host to check the server's certificate against; ` +
      'give the channel an authority, or set tls({ serverName })',
  );
}
