import { printable } from '@switchyard/core/toolkit';
import { ErrorCode, errorName } from '../h3/errors.js';
import type { Side } from '../h3/message-reader.js';
import type { CloseReason, QuicheConnection } from './library.js';

/** QUIC's own codes: RFC 9000, section 20.1. */
export const CONNECTION_REFUSED = 0x02;
const FIRST_TLS_ALERT = 0x100;
export const BAD_CERTIFICATE = FIRST_TLS_ALERT + 42;
const MAX_REASON_BYTES = 200;

/** What is wrong with a certificate, by the alert of RFC 8446, section 6. */
const CERTIFICATE_PROBLEMS = new Map([
  [42, 'is not acceptable'],
  [43, 'is of a kind that is not supported'],
  [45, 'has expired, or is not yet valid'],
  [46, 'is not acceptable'],
  [48, 'is not from a trusted authority'],
  [51, 'has a signature that is wrong'],
  [116, 'is missing, and one is required'],
]);
const NO_APPLICATION_PROTOCOL = 120;

/** Why a connection has ended that this side did not mean to close. */
export function describeEnding(quiche: QuicheConnection, side: Side, idleMs: number, hostName?: string): string {
  const peer = side === 'client' ? 'server' : 'client';
  if (quiche.isTimedOut()) return `nothing has come from the ${peer} for ${idleMs} ms (idleTimeoutMs)`;
  const theirs = quiche.peerError();
  const ending = theirs ?? quiche.localError();
  if (ending === null) return `the ${peer} no longer knows the connection, and may have restarted`;
  const alert = ending.errorCode - FIRST_TLS_ALERT;
  if (!ending.isApp && alert >= 0) {
    const problem = theirs ? describeAlert(alert, side) : describeAlert(alert, peer) + remedy(alert, hostName);
    return `the TLS handshake failed: ${problem}`;
  }
  if (theirs === null) return `the ${peer} broke QUIC's rules (error ${ending.errorCode})`;
  if (!theirs.isApp && theirs.errorCode === CONNECTION_REFUSED) return 'the server refused the connection';
  return `the ${peer} closed the connection${describeCause(theirs)}`;
}

function describeAlert(alert: number, owner: Side): string {
  if (alert === NO_APPLICATION_PROTOCOL) return 'the two sides did not agree to HTTP/3 (ALPN "h3")';
  const problem = CERTIFICATE_PROBLEMS.get(alert);
  return problem === undefined ? `TLS alert ${alert}` : `the ${owner}'s certificate ${problem}`;
}

function remedy(alert: number, hostName: string | undefined): string {
  if (alert === 48) return '; pass the root of its chain as tls({ ca })';
  return alert === 42 && hostName !== undefined
    ? ` for ${printable(hostName)}; dial one of its names, or set tls({ serverName }) or tls({ verify })`
    : '';
}

function describeCause({ isApp, errorCode, reason }: CloseReason): string {
  const text = printable(Buffer.from(reason).toString('utf8', 0, MAX_REASON_BYTES));
  if (errorCode === (isApp ? ErrorCode.H3_NO_ERROR : 0)) return text && ` (${text})`;
  return ` with ${isApp ? errorName(errorCode) : `QUIC's error ${errorCode}`}${text && ` (${text})`}`;
}
