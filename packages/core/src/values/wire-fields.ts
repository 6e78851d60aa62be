// Just enough of protobuf's wire format for the two tiny messages that gRPC itself depends on, error
// details and health, so that neither needs a protobuf runtime.

import type { Bytes } from '../platform/bytes.js';
import { joinBytes } from '../util/bytes.js';

const VARINT = 0;
const LENGTH_DELIMITED = 2;
const FIXED_WIDTHS: Readonly<Record<number, number>> = { 1: 8, 5: 4 };

export function delimitedField(number: number, value: Uint8Array): Bytes {
  const prefix = [(number << 3) | LENGTH_DELIMITED];
  let length = value.length;
  for (; length > 0x7f; length >>>= 7) prefix.push((length & 0x7f) | 0x80);
  return joinBytes([Uint8Array.of(...prefix, length), value]);
}

/** The varint and length-delimited fields, by number. Throws a RangeError on malformed input. */
export function* fieldsOf(bytes: Uint8Array): Generator<[number, number | Uint8Array]> {
  let offset = 0;
  const varint = (): number => {
    for (let value = 0, scale = 1; ; scale *= 0x80) {
      const byte = bytes[offset++];
      if (byte === undefined) throw new RangeError('malformed field');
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
