import { Code, Metadata, type SecurityLevel, StatusError } from '@switchyard/core';
import type { CallCredentials, CredentialsRequest } from '../call-options.js';

const STRENGTH: Readonly<Record<SecurityLevel, number>> = { none: 0, integrity: 1, privacy: 2 };

/** The metadata of all the credentials. None of them is consulted unless the connection is good enough for all. */
export async function credentialsMetadata(
  all: readonly CallCredentials[],
  request: CredentialsRequest,
): Promise<Metadata> {
  for (const { minSecurityLevel = 'privacy' } of all) {
    if (STRENGTH[request.securityLevel] >= STRENGTH[minSecurityLevel]) continue;
    throw new StatusError(
      Code.UNAUTHENTICATED,
      `the call credentials need a connection with security level "${minSecurityLevel}", and this one has ` +
        `"${request.securityLevel}"; use tls(), or lower their minSecurityLevel`,
    );
  }
  const metadata = new Metadata();
  for (const credentials of all) metadata.merge(await credentials.getMetadata(request));
  return metadata;
}
