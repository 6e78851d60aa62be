/** The kinds of frame. docs/shm-protocol.md gives their payloads. */
export const Frame = {
  WRAP: 0x01,
  ROUTE: 0x02,
  PING: 0x03,
  PONG: 0x04,
  SHUTDOWN: 0x05,
  FREE: 0x06,
  HEAD: 0x10,
  HEADERS: 0x11,
  MESSAGE: 0x12,
  HALF_CLOSE: 0x13,
  STATUS: 0x14,
  RESET: 0x15,
  CREDIT: 0x16,
  BLOCK: 0x17,
  BEGIN: 0x18,
  PART: 0x19,
} as const;

/** Later revisions may send frames from this type on without asking, so unknown ones are skipped. */
export const FIRST_OPTIONAL_FRAME = 0xe0;

export const Reset = { CANCELLED: 0, REFUSED: 1 } as const;

export const FRAME_HEADER_BYTES = 8;
export const FRAME_ALIGNMENT = 8;
export const MAX_STREAM_ID = 2 ** 31 - 1;

/** The room that a frame takes in a ring. */
export function frameBytes(payloadLength: number): number {
  return (FRAME_HEADER_BYTES + payloadLength + FRAME_ALIGNMENT - 1) & -FRAME_ALIGNMENT;
}

/** A quarter of the ring, so that a frame always fits once the reader has caught up, wherever that is. */
export function maxPayloadBytes(ringBytes: number): number {
  return Math.min(ringBytes >> 2, 32 * 1024);
}

/** The peer has broken the protocol, which ends the connection. The message completes "the peer sent". */
export class Violation extends Error {}
