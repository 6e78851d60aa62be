import { Code } from './status.js';
import { StatusError } from './status-error.js';

/** What a connection guarantees. `'privacy'` includes integrity. */
export type SecurityLevel = 'none' | 'integrity' | 'privacy';

/** Plain values, so that they pass between installed copies of Switchyard. */
export type Credentials = { readonly kind: 'local' } | { readonly kind: 'insecure' } | TlsCredentials;

export interface TlsCredentials {
  readonly kind: 'tls';
  /** The current options. `update` puts a new object here, so a transport may cache by its identity. */
  readonly options: TlsOptions;
  /** Replaces the given options, such as a renewed `cert` and `key`, for connections made from now on. */
  update(options: TlsOptions): void;
}

/** PEM text, not a file name. */
export type Pem = string | Uint8Array;

export interface TlsOptions {
  /** The roots to trust: on a client in place of Node's own, on a server for client certificates. */
  readonly ca?: Pem | readonly Pem[] | undefined;
  /** This side's certificate chain. */
  readonly cert?: Pem | undefined;
  readonly key?: Pem | undefined;
  readonly passphrase?: string | undefined;
  /** On a client: the name to send and to check, where it is not the authority's host. */
  readonly serverName?: string | undefined;
  /** On a server. The default is `'required'` if `ca` is given, and otherwise `'none'`. */
  readonly clientCertificate?: 'none' | 'optional' | 'required' | undefined;
}

/** For traffic that never leaves the machine; anything else is refused. This is the default. */
export function local(): Credentials {
  return { kind: 'local' };
}

/** No encryption and no authentication, wherever the peer is. */
export function insecure(): Credentials {
  return { kind: 'insecure' };
}

/** For transports that have no TLS: throws rather than let them downgrade. */
export function refuseTls(credentials: Credentials, type: string): void {
  if (credentials.kind !== 'tls') return;
  throw new StatusError(Code.UNAVAILABLE, `${type}: addresses cannot use tls() credentials; use local() for them`);
}
