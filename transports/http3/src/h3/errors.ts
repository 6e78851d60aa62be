import { Code } from '@switchyard/core';
import type { ResetReason } from '@switchyard/protocol';

/** RFC 9114, section 8.1, and RFC 9204, section 6. */
export const ErrorCode = {
  H3_NO_ERROR: 0x100,
  H3_GENERAL_PROTOCOL_ERROR: 0x101,
  H3_INTERNAL_ERROR: 0x102,
  H3_STREAM_CREATION_ERROR: 0x103,
  H3_CLOSED_CRITICAL_STREAM: 0x104,
  H3_FRAME_UNEXPECTED: 0x105,
  H3_FRAME_ERROR: 0x106,
  H3_EXCESSIVE_LOAD: 0x107,
  H3_ID_ERROR: 0x108,
  H3_SETTINGS_ERROR: 0x109,
  H3_MISSING_SETTINGS: 0x10a,
  H3_REQUEST_REJECTED: 0x10b,
  H3_REQUEST_CANCELLED: 0x10c,
  H3_REQUEST_INCOMPLETE: 0x10d,
  H3_MESSAGE_ERROR: 0x10e,
  H3_CONNECT_ERROR: 0x10f,
  H3_VERSION_FALLBACK: 0x110,
  QPACK_DECOMPRESSION_FAILED: 0x200,
  QPACK_ENCODER_STREAM_ERROR: 0x201,
  QPACK_DECODER_STREAM_ERROR: 0x202,
} as const;

export const RESET_CODES: Readonly<Record<ResetReason, number>> = {
  cancelled: ErrorCode.H3_REQUEST_CANCELLED,
  overloaded: ErrorCode.H3_EXCESSIVE_LOAD,
  refused: ErrorCode.H3_REQUEST_REJECTED,
  malformed: ErrorCode.H3_MESSAGE_ERROR,
};

export function errorName(code: number): string {
  return Object.entries(ErrorCode).find(([, known]) => known === code)?.[0] ?? `the error 0x${code.toString(16)}`;
}

/** A code that is not known means what H3_NO_ERROR does, and peers send such codes on purpose: RFC 9114, section 8. */
export function meansNoError(code: number): boolean {
  return code === ErrorCode.H3_NO_ERROR || !Object.values<number>(ErrorCode).includes(code);
}

/** The status of a call whose stream the server has reset: gRFC G2. */
export function statusCodeOf(resetCode: number): Code {
  if (resetCode === ErrorCode.H3_REQUEST_REJECTED) return Code.UNAVAILABLE;
  if (resetCode === ErrorCode.H3_REQUEST_CANCELLED) return Code.CANCELLED;
  return resetCode === ErrorCode.H3_EXCESSIVE_LOAD ? Code.RESOURCE_EXHAUSTED : Code.INTERNAL;
}

/** The peer has broken a rule for which the whole connection closes. */
export class ConnectionError extends Error {
  readonly code: number;

  constructor(code: number, problem: string) {
    super(problem);
    this.code = code;
  }
}
