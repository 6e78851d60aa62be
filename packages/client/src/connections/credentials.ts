import { Code, Metadata, type SecurityLevel, StatusError } from '@switchyard/core';
import { captureScope } from '@switchyard/core/internal';
import type { CallCredentials, CredentialsRequest } from '../api/call-options.js';
import type { Link } from './link.js';

const STRENGTH: Readonly<Record<SecurityLevel, number>> = { none: 0, integrity: 1, privacy: 2 };

/**
 * The credentials that apply to one call. They run in its caller's AsyncLocalStorage context: a queued call is
 * sent from the context of whichever call opened the connection, and must never get that call's token.
 */
export class CallerCredentials {
  readonly #all: readonly CallCredentials[];
  readonly #scope = captureScope();

  constructor(...all: readonly (CallCredentials | undefined)[]) {
    this.#all = all.filter((credentials) => credentials !== undefined);
  }

  async metadataFor(path: string, link: Link, authority = link.authority): Promise<Metadata> {
    const request = { path, authority, securityLevel: link.info.peer.securityLevel };
    // Application code must not run inside the application's own call.
    await undefined;
    return this.#scope.runInAsyncScope(credentialsMetadata, undefined, this.#all, request);
  }
}

/** The metadata of all the credentials. None of them is consulted unless the connection is good enough for all. */
async function credentialsMetadata(all: readonly CallCredentials[], request: CredentialsRequest): Promise<Metadata> {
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
