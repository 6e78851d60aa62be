import { copyOf } from './buffers/bytes.js';
import { delimitedField, fieldsOf } from './wire-fields.js';

// google.rpc.Status { code = 1; message = 2; repeated Any { type_url = 1; value = 2 } details = 3 }

/** One rich error detail: a `google.protobuf.Any`. */
export interface StatusDetail {
  /** Such as `type.googleapis.com/google.rpc.RetryInfo`. */
  readonly typeUrl: string;
  readonly value: Uint8Array;
}

export const DETAILS_TRAILER = 'grpc-status-details-bin';

export function encodeDetails(code: number, message: string, details: readonly StatusDetail[]): Uint8Array {
  if (!Array.isArray(details) || !details.every(isDetail)) {
    throw new TypeError('details must be an array of { typeUrl: string, value: Uint8Array }');
  }
  return Buffer.concat([
    Uint8Array.of(1 << 3, code),
    delimitedField(2, Buffer.from(message)),
    ...details.map(({ typeUrl, value }) =>
      delimitedField(3, Buffer.concat([delimitedField(1, Buffer.from(typeUrl)), delimitedField(2, value)])),
    ),
  ]);
}

/** Returns nothing if the bytes are not a `google.rpc.Status`. */
export function decodeDetails(bytes: Uint8Array): { code: number; details: StatusDetail[] } | undefined {
  try {
    const status = { code: 0, details: [] as StatusDetail[] };
    for (const [number, value] of fieldsOf(Buffer.from(bytes))) {
      if (number === 1 && typeof value === 'number') status.code = value;
      if (number === 3 && typeof value !== 'number') status.details.push(decodeAny(value));
    }
    return status;
  } catch {
    return undefined;
  }
}

function isDetail(detail: Partial<StatusDetail> | undefined): boolean {
  return typeof detail?.typeUrl === 'string' && ArrayBuffer.isView(detail.value);
}

function decodeAny(bytes: Buffer): StatusDetail {
  const detail = { typeUrl: '', value: Buffer.alloc(0) as Buffer };
  for (const [number, value] of fieldsOf(bytes)) {
    if (number === 1 && typeof value !== 'number') detail.typeUrl = value.toString();
    if (number === 2 && typeof value !== 'number') detail.value = copyOf(value, 0, value.length);
  }
  return detail;
}
