import type { Metadata } from './metadata.js';

/** The gRPC status codes. */
export const Code = Object.freeze({
  OK: 0,
  CANCELLED: 1,
  UNKNOWN: 2,
  INVALID_ARGUMENT: 3,
  DEADLINE_EXCEEDED: 4,
  NOT_FOUND: 5,
  ALREADY_EXISTS: 6,
  PERMISSION_DENIED: 7,
  RESOURCE_EXHAUSTED: 8,
  FAILED_PRECONDITION: 9,
  ABORTED: 10,
  OUT_OF_RANGE: 11,
  UNIMPLEMENTED: 12,
  INTERNAL: 13,
  UNAVAILABLE: 14,
  DATA_LOSS: 15,
  UNAUTHENTICATED: 16,
} as const);

export type Code = (typeof Code)[keyof typeof Code];

/** How a call ended. The code, message and trailers cross to the peer; the cause never does. */
export interface Status {
  readonly code: Code;
  readonly message: string;
  readonly trailers?: Metadata | undefined;
  readonly cause?: unknown;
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
