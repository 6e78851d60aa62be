import { createSecureContext, type PeerCertificate, type SecureContext } from 'node:tls';
import { keepName } from '../values/class-name.js';
import { cipherSuites, defaultRoots } from '../values/tls-environment.js';
import type { CallCredentials } from './call-credentials.js';

/** How a server's certificate is judged. */
export interface VerifyOptions {
  /** Takes the place of the check of the host name. It refuses the server by returning an error. */
  checkServerIdentity?: (hostname: string, certificate: PeerCertificate) => Error | undefined;
  /** False accepts any certificate at all. */
  rejectUnauthorized?: boolean;
}

/** @internal */
export interface ClientTls extends VerifyOptions {
  readonly secureContext: SecureContext;
}

/** How a channel secures its connections. */
export abstract class ChannelCredentials {
  static {
    keepName(ChannelCredentials, 'ChannelCredentials');
  }

  /** @internal */
  declare readonly tls: ClientTls | undefined;
  /** Read by this name by libraries that look inside. @internal */
  declare readonly callCredentials: CallCredentials | undefined;

  abstract _isSecure(): boolean;
  abstract _equals(other: ChannelCredentials): boolean;

  /** Credentials that also add the given ones to every call. */
  compose(added: CallCredentials): ChannelCredentials {
    if (!this._isSecure()) throw new Error('Cannot compose insecure credentials');
    return new KnownCredentials(this.tls, this.callCredentials?.compose(added) ?? added);
  }

  /** TLS, with the default roots unless others are given, and with a client certificate if there is one. */
  static createSsl(
    rootCerts?: Buffer | null,
    privateKey?: Buffer | null,
    certChain?: Buffer | null,
    verifyOptions?: VerifyOptions,
  ): ChannelCredentials {
    const given = { 'Root certificate': rootCerts, 'Private key': privateKey, 'Certificate chain': certChain };
    for (const [name, pem] of Object.entries(given)) {
      if (pem && !Buffer.isBuffer(pem)) throw new TypeError(`${name}, if provided, must be a Buffer.`);
    }
    if (!privateKey !== !certChain) throw new Error('A private key and its certificate chain must be given together');
    const identity = { key: privateKey ?? undefined, cert: certChain ?? undefined };
    const context = createSecureContext({ ...identity, ca: rootCerts ?? defaultRoots(), ciphers: cipherSuites() });
    return ChannelCredentials.createFromSecureContext(context, verifyOptions);
  }

  static createFromSecureContext(secureContext: SecureContext, verifyOptions?: VerifyOptions): ChannelCredentials {
    const { checkServerIdentity, rejectUnauthorized } = verifyOptions ?? {};
    return new KnownCredentials({ secureContext, checkServerIdentity, rejectUnauthorized }, undefined);
  }

  /** No encryption and no authentication. These are also the credentials for `shm:` and `inproc:`. */
  static createInsecure(): ChannelCredentials {
    return new KnownCredentials(undefined, undefined);
  }
}

class KnownCredentials extends ChannelCredentials {
  constructor(tls: ClientTls | undefined, callCredentials: CallCredentials | undefined) {
    super();
    Object.assign(this, { tls, callCredentials });
  }

  _isSecure(): boolean {
    return this.tls !== undefined;
  }

  _equals(other: ChannelCredentials): boolean {
    if (!(other instanceof KnownCredentials) || other.tls !== this.tls) return false;
    const [ours, theirs] = [this.callCredentials, other.callCredentials];
    return ours && theirs ? ours._equals(theirs) : ours === theirs;
  }
}
