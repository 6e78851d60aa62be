// What the two sides of TLS share.
import type { X509Certificate } from 'node:crypto';
import type { SecureContextOptions, TLSSocket } from 'node:tls';
import { isError, messageOf } from '../../util/text.js';
import type { TlsOptions } from '../../values/credentials.js';

/** The protocols to offer, best first, as a constant. A peer that names none is taken to speak `http/1.1`. */
export type Alpn = readonly string[];

export function isAgreed({ alpnProtocol }: TLSSocket, alpn: Alpn): boolean {
  return alpn.includes(alpnProtocol || 'http/1.1');
}

export function describeAlpn([best]: Alpn): string {
  return `${best === 'h2' ? 'HTTP/2' : 'HTTP/1.1'} (ALPN "${best}")`;
}

/** A duplex whose handshake has passed every check. */
export interface SecureSocket {
  readonly socket: TLSSocket;
  /** The peer's. A client's socket gives it only once. */
  readonly certificate: X509Certificate | undefined;
}

/** `tls()` has turned all PEM into text. Whatever is in `ca` ends a chain, be it a root or not. */
export function contextOptions({ ca, cert, key, passphrase }: TlsOptions): SecureContextOptions {
  const allowPartialTrustChain = ca !== undefined;
  return { ca, cert, key, passphrase, allowPartialTrustChain, minVersion: 'TLSv1.2' } as SecureContextOptions;
}

/** Rejects unless `verify` accepts. Only nothing and `true` do, so that a slip in it refuses the peer. */
export async function runVerify(
  verify: NonNullable<TlsOptions['verify']>,
  certificate: X509Certificate,
  serverName: string,
): Promise<void> {
  try {
    const verdict: unknown = await verify(certificate, serverName);
    if (verdict === undefined || verdict === true) return;
    if (isError(verdict)) throw verdict;
    const shown = verdict === false || verdict === null ? verdict : `a value of type ${typeof verdict}`;
    throw new Error(`it returned ${shown}, and only true or nothing accepts`);
  } catch (cause) {
    throw new Error(`verify refused ${describeCertificate(certificate)}: ${messageOf(cause)}`, { cause });
  }
}

/** The peer chose these names, so their length is limited. */
export function describeCertificate({ subject, subjectAltName }: X509Certificate): string {
  const names = [subject?.replaceAll('\n', ', '), subjectAltName].filter(Boolean).join(', ');
  return `the certificate of "${names.length > 200 ? `${names.slice(0, 200)}…` : names}"`;
}
