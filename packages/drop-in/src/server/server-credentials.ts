import type { SecureContextOptions, TlsOptions } from 'node:tls';
import { isDeepStrictEqual } from 'node:util';
import { cipherSuites, defaultRoots } from '../values/tls-environment.js';

/** A server's identity, as PEM. */
export interface KeyCertPair {
  cert_chain: Buffer;
  private_key: Buffer;
}

/** How a server secures the connections on one address. */
export abstract class ServerCredentials {
  private readonly handshake: TlsOptions | null;
  private context: SecureContextOptions | null;

  /** A `handshake` of null means no TLS. */
  constructor(handshake: TlsOptions | null, context?: SecureContextOptions) {
    this.handshake = handshake;
    this.context = context ?? null;
  }

  /** For a subclass that renews its certificates. While they are null, new connections are refused. */
  protected updateSecureContextOptions(context: SecureContextOptions | null): void {
    this.context = context;
  }

  _getConstructorOptions(): TlsOptions | null {
    return this.handshake;
  }

  _getSecureContextOptions(): SecureContextOptions | null {
    return this.context;
  }

  _isSecure(): boolean {
    return this._getConstructorOptions() !== null;
  }

  _equals(other: ServerCredentials): boolean {
    const settingsOf = (each: ServerCredentials): unknown => [
      each._getConstructorOptions(),
      each._getSecureContextOptions(),
    ];
    return isDeepStrictEqual(settingsOf(this), settingsOf(other));
  }

  /** No encryption and no authentication. These are also the credentials for `shm:` and `inproc:`. */
  static createInsecure(): ServerCredentials {
    return new FixedCredentials(null);
  }

  /** TLS. With `checkClientCertificate`, each client must show a certificate that leads to `rootCerts`. */
  static createSsl(
    rootCerts: Buffer | null,
    keyCertPairs: KeyCertPair[],
    checkClientCertificate = false,
  ): ServerCredentials {
    if (rootCerts !== null && !Buffer.isBuffer(rootCerts)) throw new TypeError('rootCerts must be null or a Buffer');
    if (!Array.isArray(keyCertPairs)) throw new TypeError('keyCertPairs must be an array');
    if (typeof checkClientCertificate !== 'boolean') throw new TypeError('checkClientCertificate must be a boolean');
    keyCertPairs.forEach(checkPair);
    const cert = keyCertPairs.map((pair) => pair.cert_chain);
    const key = keyCertPairs.map((pair) => pair.private_key);
    const handshake = { requestCert: checkClientCertificate, ciphers: cipherSuites() };
    return new FixedCredentials(handshake, { ca: rootCerts ?? defaultRoots(), cert, key });
  }
}

class FixedCredentials extends ServerCredentials {}

function checkPair(pair: KeyCertPair, index: number): void {
  if (typeof pair !== 'object' || pair === null) throw new TypeError(`keyCertPair[${index}] must be an object`);
  for (const field of ['private_key', 'cert_chain'] as const) {
    if (!Buffer.isBuffer(pair[field])) throw new TypeError(`keyCertPair[${index}].${field} must be a Buffer`);
  }
}
