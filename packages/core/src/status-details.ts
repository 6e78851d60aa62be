// google.rpc.Status { code = 1; message = 2; repeated Any { type_url = 1; value = 2 } details = 3 }
// is written by hand so that errors can carry details without a protobuf runtime.

/** One rich error detail: a `google.protobuf.Any`. */
export interface StatusDetail {
  /** Such as `type.googleapis.com/google.rpc.RetryInfo`. */
  readonly typeUrl: string;
  readonly value: Uint8Array;
}

export const DETAILS_TRAILER = 'grpc-status-details-bin';

const VARINT = 0;
const LENGTH_DELIMITED = 2;
const FIXED_WIDTHS: Readonly<Record<number, number>> = { 1: 8, 5: 4 };

export function encodeDetails(code: number, message: string, details: readonly StatusDetail[]): Uint8Array {
  if (!Array.isArray(details) || !details.every(isDetail)) {
    throw new TypeError('details must be an array of { typeUrl: string, value: Uint8Array }');
  }
  return Buffer.concat([
    Uint8Array.of((1 << 3) | VARINT, code),
    delimited(2, Buffer.from(message)),
    ...details.map(({ typeUrl, value }) =>
      delimited(3, Buffer.concat([delimited(1, Buffer.from(typeUrl)), delimited(2, value)])),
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

function delimited(number: number, value: Uint8Array): Buffer {
  const prefix = [(number << 3) | LENGTH_DELIMITED];
  let length = value.length;
  for (; length > 0x7f; length >>>= 7) prefix.push((length & 0x7f) | 0x80);
  return Buffer.concat([Uint8Array.of(...prefix, length), value]);
}

function decodeAny(bytes: Buffer): StatusDetail {
  const detail = { typeUrl: '', value: Buffer.alloc(0) as Buffer };
  for (const [number, value] of fieldsOf(bytes)) {
    if (number === 1 && typeof value !== 'number') detail.typeUrl = value.toString();
    if (number === 2 && typeof value !== 'number') detail.value = value;
  }
  return detail;
}

function* fieldsOf(bytes: Buffer): Generator<[number, number | Buffer]> {
  let offset = 0;
  const varint = (): number => {
    for (let value = 0, scale = 1; ; scale *= 0x80) {
      const byte = bytes.readUInt8(offset++);
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  };
  while (offset < bytes.length) {
    const tag = varint();
    const wireType = tag & 7;
    if (wireType === VARINT) {
      yield [tag >>> 3, varint()];
      continue;
    }
    const length = wireType === LENGTH_DELIMITED ? varint() : FIXED_WIDTHS[wireType];
    if (length === undefined || !(offset + length <= bytes.length)) throw new RangeError('malformed field');
    if (wireType === LENGTH_DELIMITED) yield [tag >>> 3, bytes.subarray(offset, offset + length)];
    offset += length;
  }
}
