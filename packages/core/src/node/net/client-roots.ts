// Node's servers ignore `allowPartialTrustChain`, so this is how an intermediate or a leaf in `ca` ends a client's chain.
import { X509Certificate } from 'node:crypto';
import type { TlsOptions } from '../../values/credentials.js';
import { decodePem, pemBlock } from '../pem.js';

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;
const CLIENT_AUTH = '1.3.6.1.5.5.7.3.2';
/** OpenSSL's note after a certificate, which lists what it is trusted for: here, `CLIENT_AUTH`. */
const TRUSTED_FOR_CLIENTS = '300c300a06082b06010505070302';

/** Marks each intermediate in `ca` as trusted in its own right. */
export function withAnchors(options: TlsOptions): TlsOptions {
  const roots = rootsOf(options);
  const marked = (roots.match(CERTIFICATE) ?? [])
    .map((pem) => new X509Certificate(pem))
    .filter(({ ca, subject, issuer }) => ca && subject !== issuer)
    .map(({ raw }) => pemBlock('TRUSTED CERTIFICATE', Buffer.concat([raw, Buffer.from(TRUSTED_FOR_CLIENTS, 'hex')])));
  return { ...options, ca: marked.join('') + roots };
}

/** Whether this very certificate is in `ca`, is in date, and may be a client's. */
export function isPinned(certificate: X509Certificate, options: TlsOptions): boolean {
  const { raw, validFrom, validTo, keyUsage: purposes = [CLIENT_AUTH] } = certificate;
  const now = Date.now();
  if (!(Date.parse(validFrom) <= now && now <= Date.parse(validTo) && purposes.includes(CLIENT_AUTH))) return false;
  return rootsOf(options).includes(pemBlock('CERTIFICATE', raw));
}

function rootsOf({ ca = [] }: TlsOptions): string {
  return [ca].flat().map(decodePem).join('\n');
}
