import { allocate } from '../platform/bytes.js';
import { decodeUtf8, encodeUtf8 } from '../platform/encodings.js';
import { copyOf, joinBytes } from '../util/bytes.js';
import type { Status } from './status.js';
import { delimitedField, fieldsOf } from './wire-fields.js';

// google.rpc.Status { code = 1; message = 2; repeated Any { type_url = 1; value = 2 } details = 3 }

/** One rich error detail: a `google.protobuf.Any`. */
export interface StatusDetail {
  /** Such as `type.googleapis.com/google.rpc.RetryInfo`. */
  readonly typeUrl: string;
  readonly value: Uint8Array;
}

export const DETAILS_TRAILER = 'grpc-status-details-bin';

/** What clients allow by default, and the same with room for the protocol's own fields. */
const USUAL_TRAILER_BYTES = 8 * 1024;
const SAFE_TRAILER_BYTES = 7 * 1024;
const ELLIPSIS = '...';

export function encodeDetails(code: number, message: string, details: readonly StatusDetail[]): Uint8Array {
  if (!Array.isArray(details) || !details.every(isDetail)) {
    throw new TypeError('details must be an array of { typeUrl: string, value: Uint8Array }');
  }
  return joinBytes([
    Uint8Array.of(1 << 3, code),
    delimitedField(2, encodeUtf8(message)),
    ...details.map(({ typeUrl, value }) =>
      delimitedField(3, joinBytes([delimitedField(1, encodeUtf8(typeUrl)), delimitedField(2, value)])),
    ),
  ]);
}

/** Returns nothing if the bytes are not a `google.rpc.Status`. */
export function decodeDetails(bytes: Uint8Array): { code: number; details: StatusDetail[] } | undefined {
  try {
    const status = { code: 0, details: [] as StatusDetail[] };
    for (const [number, value] of fieldsOf(bytes)) {
      if (number === 1 && typeof value === 'number') status.code = value;
      if (number === 3 && typeof value !== 'number') status.details.push(decodeAny(value));
    }
    return status;
  } catch {
    return undefined;
  }
}

/**
 * The details repeat the status text. If that would take the trailers over what a client accepts, and so cost the
 * call its code, the repetition is cut short. It leaves half of the room to the text itself.
 */
export function fitDetails(status: Status): Status {
  const { trailers } = status;
  if (trailers === undefined || trailers.byteLength <= SAFE_TRAILER_BYTES) return status;
  const [encoded, repeated] = trailers.getAll(DETAILS_TRAILER);
  const decoded = encoded === undefined || repeated !== undefined ? undefined : decodeDetails(encoded);
  if (decoded === undefined) return status;
  const { code, details } = decoded;
  const fitted = trailers.clone().set(DETAILS_TRAILER, encodeDetails(code, ELLIPSIS, details));
  // A client that takes these details has raised its limit.
  if (fitted.byteLength > USUAL_TRAILER_BYTES) return status;
  const room = new Uint8Array(Math.max(((SAFE_TRAILER_BYTES - fitted.byteLength) * 3) >> 3, 0));
  const { read } = new TextEncoder().encodeInto(status.message, room);
  const text = read < status.message.length ? status.message.slice(0, read) + ELLIPSIS : status.message;
  return { ...status, trailers: fitted.set(DETAILS_TRAILER, encodeDetails(code, text, details)) };
}

function isDetail(detail: Partial<StatusDetail> | undefined): boolean {
  return typeof detail?.typeUrl === 'string' && ArrayBuffer.isView(detail.value);
}

function decodeAny(bytes: Uint8Array): StatusDetail {
  const detail = { typeUrl: '', value: allocate(0) };
  for (const [number, value] of fieldsOf(bytes)) {
    if (number === 1 && typeof value !== 'number') detail.typeUrl = decodeUtf8(value);
    if (number === 2 && typeof value !== 'number') detail.value = copyOf(value, 0, value.length);
  }
  return detail;
}
