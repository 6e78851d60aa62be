import type { Metadata } from './metadata.js';

/** The gRPC status codes. */
export const Code = Object.freeze({
  /** The call succeeded. */
  OK: 0,
  /** The caller cancelled, usually by aborting its signal. The work may have been done all the same. */
  CANCELLED: 1,
  /** No better code is known. A handler that throws anything but a `StatusError` gives this one. */
  UNKNOWN: 2,
  /** The request is wrong whatever the state of the system, as a malformed id is. Sending it again cannot help. */
  INVALID_ARGUMENT: 3,
  /** The time ran out before the status arrived. The work may have been done all the same. */
  DEADLINE_EXCEEDED: 4,
  /** What the request names does not exist. */
  NOT_FOUND: 5,
  /** What the request would create is there already. */
  ALREADY_EXISTS: 6,
  /** The caller is known, and may not do this. For a caller who is not known, use `UNAUTHENTICATED`. */
  PERMISSION_DENIED: 7,
  /** A quota or a limit was reached, such as the largest message. */
  RESOURCE_EXHAUSTED: 8,
  /** The system is in the wrong state, as when an order has already shipped. Do not retry until that has changed. */
  FAILED_PRECONDITION: 9,
  /** A conflict with other work, such as a failed transaction. Start again from the read that led to this call. */
  ABORTED: 10,
  /** The request is past the present end of something, as a page after the last is. It may be valid later. */
  OUT_OF_RANGE: 11,
  /** The server has no such method, or lacks what the call asks for, such as its compression. */
  UNIMPLEMENTED: 12,
  /** Something that should always hold does not: a bug, or a message that cannot be encoded or decoded. */
  INTERNAL: 13,
  /** The service cannot be reached or cannot serve for now. Retry with back-off, if the method is safe to repeat. */
  UNAVAILABLE: 14,
  /** Data has been lost or corrupted for good. */
  DATA_LOSS: 15,
  /** The credentials are missing, wrong or expired. Get new ones, then call again. */
  UNAUTHENTICATED: 16,
} as const);

/** One of the gRPC status codes, 0 to 16. */
export type Code = (typeof Code)[keyof typeof Code];

/** How a call ended. The code, message and trailers cross to the peer; the cause never does. */
export interface Status {
  readonly code: Code;
  readonly message: string;
  readonly trailers?: Metadata | undefined;
  readonly cause?: unknown;
  /**
   * A number that gRPC does not define, for which `code` is UNKNOWN. Programs on grpc-js send and expect such numbers.
   * @internal
   */
  readonly foreignCode?: number | undefined;
}

const NAMES = Object.keys(Code) as (keyof typeof Code)[];

/** The name of a code, such as `NOT_FOUND`. */
export function codeName(code: Code): keyof typeof Code {
  return NAMES[code] ?? 'UNKNOWN';
}

/** The code for a number from a peer: one that gRPC does not define is UNKNOWN. */
export function toCode(value: number): Code {
  return Number.isInteger(value) && value >= 0 && value < NAMES.length ? (value as Code) : Code.UNKNOWN;
}
