// How a server that has lost a connection's keys still ends it: RFC 9000, section 10.3.
import { createHmac, randomFillSync } from 'node:crypto';
import { hostname } from 'node:os';
import type { TlsTerms } from '@switchyard/core/toolkit';

const TOKEN_BYTES = 16;
const MIN_RESET_BYTES = 21;
/** As long as a short packet with the longest connection ID. */
const MAX_RESET_BYTES = 43;
const SHORT_HEADER = 0x40;

let machine: string | undefined;

/**
 * The private key is the one secret that outlives a restart. Replicas share it, so the machine and the address count
 * too: otherwise one replica would give away the token for another's live connection (section 21.11).
 */
export function resetToken({ key }: TlsTerms, localAddress: string, connectionId: Uint8Array): Buffer {
  machine ??= hostname();
  const hmac = createHmac('sha256', key as string).update(`stateless reset\0${machine}\0${localAddress}\0`);
  return hmac.update(connectionId).digest().subarray(0, TOKEN_BYTES);
}

/** Returns the size, which may be 0. It is less than that of the datagram answered, so two servers cannot go on for ever. */
export function writeReset(token: Buffer, answeredBytes: number, out: Buffer): number {
  const size = Math.min(answeredBytes - 1, MAX_RESET_BYTES);
  if (size < MIN_RESET_BYTES) return 0;
  randomFillSync(out, 0, size);
  out[0] = SHORT_HEADER | ((out[0] as number) % SHORT_HEADER);
  token.copy(out, size - TOKEN_BYTES);
  return size;
}
