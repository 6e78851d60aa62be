import type { TlsTerms } from '@switchyard/core/toolkit';
import { loadQuiche, type QuicheConfig } from './library.js';

export interface QuicLimits {
  readonly maxConcurrentStreams: number;
  readonly maxWindowBytes: number;
  readonly idleTimeoutMs: number;
  readonly maxDatagramBytes: number;
}

export const CONNECTION_ID_BYTES = 16;
export const FIRST_WINDOW_BYTES = 64 * 1024;
/** Loopback carries far more, but macOS allows a datagram 9 KiB. */
export const MAX_DATAGRAM_BYTES = 8192;
/** What every path for QUIC must carry, and so the least that a client's first datagram has: RFC 9000, section 14. */
export const MIN_DATAGRAM_BYTES = 1200;
/** HTTP/3 needs three, and a peer may add some of unknown types. */
const MAX_ONE_WAY_STREAMS = 8;
/**
 * quiche never gives back a connection's credit for what a reset stream left unread, so any window would close for
 * good in time. The number of streams and their own windows bound the memory instead.
 */
const ENDLESS_WINDOW_BYTES = 2 ** 52;
/** BoringSSL's default list lacks Ed25519 and P-521, which `tcp:` takes. */
const SIGNATURE_ALGORITHMS = [
  'ecdsa_secp256r1_sha256:ecdsa_secp384r1_sha384:ecdsa_secp521r1_sha512:ed25519',
  'rsa_pss_rsae_sha256:rsa_pss_rsae_sha384:rsa_pss_rsae_sha512:rsa_pkcs1_sha256:rsa_pkcs1_sha384:rsa_pkcs1_sha512',
].join(':');

/** A connection copies what it needs, so the result may be changed for the next one. */
export function createConfig({ ca, cert, key, peerCertificate }: TlsTerms, limits: QuicLimits): QuicheConfig {
  const listOf = (pem: string | undefined): Buffer[] | null => (pem === undefined ? null : [Buffer.from(pem)]);
  const config = loadQuiche().Config.withBoringSslCtx(
    peerCertificate !== 'none',
    false,
    ca === '' ? null : Buffer.from(ca),
    listOf(key),
    listOf(cert),
    SIGNATURE_ALGORITHMS,
  );
  // This checks a certificate without insisting on one.
  if (peerCertificate === 'optional') config.verifyPeer(true);
  config.setApplicationProtos(['h3']);
  config.setMaxIdleTimeout(limits.idleTimeoutMs);
  config.setMaxSendUdpPayloadSize(limits.maxDatagramBytes);
  config.setInitialMaxData(ENDLESS_WINDOW_BYTES);
  config.setInitialMaxStreamDataBidiLocal(FIRST_WINDOW_BYTES);
  config.setInitialMaxStreamDataBidiRemote(FIRST_WINDOW_BYTES);
  config.setInitialMaxStreamDataUni(FIRST_WINDOW_BYTES);
  config.setMaxStreamWindow(limits.maxWindowBytes);
  config.setInitialMaxStreamsBidi(limits.maxConcurrentStreams);
  config.setInitialMaxStreamsUni(MAX_ONE_WAY_STREAMS);
  config.setDisableActiveMigration(true);
  return config;
}
