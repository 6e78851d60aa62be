import type { Duplex } from 'node:stream';
import type { Binding, Credentials, SecurityLevel } from '@switchyard/core';
import type { DialContext } from '../options.js';

/** A way of dialling and accepting Duplexes. HTTP/2, TLS and the rules for credentials are added on top. */
export interface Carrier {
  readonly type: string;
  /** Without TLS. */
  readonly securityLevel: SecurityLevel;
  validate(endpoint: string): void;
  /** Default: the host that the endpoint is seen to name. */
  readonly authorityOf?: ((endpoint: string) => string | undefined) | undefined;
  /** Whether traffic to or from this endpoint stays on the machine. Left out if that is not known. */
  readonly isLocal?: ((endpoint: string) => boolean) | undefined;
  dial(endpoint: string, context: DialContext, credentials: Credentials): Duplex | Promise<Duplex>;
  listen(endpoint: string, accept: (duplex: Duplex) => void, credentials: Credentials): Promise<Binding>;
}
