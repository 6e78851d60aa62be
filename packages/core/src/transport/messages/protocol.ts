// The constants of the message protocol. docs/message-protocol.md says what each means.

export const VERSION = 1;
export const MAGIC = 'switchyard';

/** The kinds of record. Those from HEAD on are payload, which must wait for the link's window. */
export const Kind = {
  HELLO: 0,
  GOODBYE: 1,
  SHUTDOWN: 2,
  PING: 3,
  PONG: 4,
  PROBE: 5,
  RECEIPT: 6,
  CREDIT: 7,
  CANCEL: 8,
  REFUSE: 9,
  ROUTE: 10,
  HEAD: 11,
  HEADERS: 12,
  MESSAGE: 13,
  BEGIN: 14,
  PART: 15,
  HALF_CLOSE: 16,
  STATUS: 17,
} as const;

/** A record of a later kind that is this or above may be ignored. */
export const FIRST_OPTIONAL_KIND = 0x80;

/** A kind, a 32-bit id and a 32-bit length. */
export const HEADER_BYTES = 9;
export const MIN_FRAME_BYTES = 64;
export const MAX_FRAME_BYTES = 64 * 1024;

/** What may be on its way before the peer has sent a receipt. */
export const LINK_WINDOW = 2 * 1024 * 1024;
/** The credit that each direction of a call starts with. */
export const STREAM_WINDOW = 512 * 1024;
export const MAX_STREAMS = 10_000;
export const MAX_STREAM_ID = 2 ** 31 - 1;

export const ROUTE_SLOTS = 256;
/** Only slot 0 takes a longer route, so that a full table is small. */
export const MAX_SHORT_ROUTE_BYTES = 256;
export const MAX_ROUTE_BYTES = 16 * 1024;
/** Of a record that is neither a message, a route nor metadata. */
export const MAX_SIGNAL_BYTES = 1024;
/** What a HEAD, HEADERS or STATUS may hold beside its metadata. */
export const MAX_TEXT_BYTES = 64 * 1024;
export const MAX_FIELDS_BYTES = 16 * 1024 * 1024;

/** The peer has broken the protocol. The message completes "the peer sent ...". */
export class Violation extends Error {}
