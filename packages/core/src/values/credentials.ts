import type { X509Certificate } from '../platform/certificate.js';
import { Code } from './status.js';
import { StatusError } from './status-error.js';

/** What a connection guarantees. `'privacy'` includes integrity. */
export type SecurityLevel = 'none' | 'integrity' | 'privacy';

/** Plain values, so that they pass between installed copies of Switchyard. */
export type Credentials = { readonly kind: 'local' } | { readonly kind: 'insecure' } | TlsCredentials;

/** What `tls()` gives. */
export interface TlsCredentials {
  readonly kind: 'tls';
  /** The current options. `update` puts a new object here, so a transport may cache by its identity. */
  readonly options: TlsOptions;
  /** Replaces the given options, such as a renewed `cert` and `key`, for connections made from now on. */
  update(options: TlsOptions): void;
}

/** PEM text, not a file name. */
export type Pem = string | Uint8Array;

/** For `tls()`, on a channel or a listener. */
export interface TlsOptions {
  /**
   * Options for `node:tls`, which take the place of the roots, the identity and `verify`. `tls()` does not take them.
   * @internal
   */
  readonly node?: object | undefined;
  /**
   * The roots to trust, which may be intermediates or leaves: on a server, for client certificates. A client's
   * default is the file that `GRPC_DEFAULT_SSL_ROOTS_FILE_PATH` names, or else Node's own.
   */
  readonly ca?: Pem | readonly Pem[] | undefined;
  /** This side's certificate chain. */
  readonly cert?: Pem | undefined;
  readonly key?: Pem | undefined;
  /** The contents of a PKCS #12 file, which `tls()` turns into `cert` and `key`. Nothing in it becomes trusted. */
  readonly pfx?: Uint8Array | undefined;
  /** For an encrypted `key` or `pfx`. */
  readonly passphrase?: string | undefined;
  /** On a client: the name to send and to check, where it is not the authority's host. */
  readonly serverName?: string | undefined;
  /** On a server. The default is `'required'` if `ca` is given, and otherwise `'none'`. */
  readonly clientCertificate?: 'none' | 'optional' | 'required' | undefined;
  /**
   * Judges the peer's certificate once its chain has passed: on a client, in place of the check of the host name.
   * Returning nothing or `true` accepts the peer; throwing, or returning anything else, refuses it. A promise is
   * awaited. On a server, `serverName` is the name that the client asked for, or empty.
   */
  readonly verify?:
    | ((certificate: X509Certificate, serverName: string) => boolean | Promise<boolean>)
    // Apart, so that the compiler refuses a test that can come out undefined, which would accept.
    // biome-ignore lint/suspicious/noConfusingVoidType: a function that only throws returns void
    | ((certificate: X509Certificate, serverName: string) => void | Error | Promise<void | Error>)
    | undefined;
}

/** For traffic that never leaves the machine; anything else is refused. This is the default. */
export function local(): Credentials {
  return { kind: 'local' };
}

/** No encryption and no authentication, wherever the peer is. */
export function insecure(): Credentials {
  return { kind: 'insecure' };
}

/** What `tls()` gives, which a browser does not have. */
export const PLAIN_TLS: TlsCredentials = { kind: 'tls', options: {}, update() {} };

/** Whether it is `tls()` with options, which a platform that runs TLS by itself cannot honour. */
export function hasTlsOptions(credentials: Credentials): boolean {
  return credentials.kind === 'tls' && Object.values(credentials.options).some((value) => value !== undefined);
}

/** For transports that have no TLS: throws rather than let them downgrade. */
export function refuseTls(credentials: Credentials, type: string): void {
  if (credentials.kind !== 'tls') return;
  throw new StatusError(Code.UNAVAILABLE, `${type}: addresses cannot use tls() credentials; use local() for them`);
}

/** The error for an address that `local()` credentials refuse. */
export function beyondMachine(address: string, remedy = 'pass tls(), or insecure() to go without encryption'): Error {
  const problem = `${address} may reach beyond this machine, which the default local() credentials refuse`;
  return new StatusError(Code.UNAVAILABLE, `${problem}; ${remedy}`);
}

export function isCredentials(value: unknown): value is Credentials {
  const kind = (value as Partial<Credentials> | undefined)?.kind;
  return kind === 'local' || kind === 'insecure' || kind === 'tls';
}
