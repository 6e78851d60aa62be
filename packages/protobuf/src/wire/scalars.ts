/// <reference lib="es2024.string" />
// Each type is a literal with functions of its own, so that V8 inlines them and a bundler drops those not used.

import { checkBool, checkBytes, checkDouble, checkFloat, checkInt32, checkString, checkUint32 } from './checks.js';
import { FIXED32, FIXED64, LENGTH_PREFIXED, VARINT } from './format.js';
import {
  asDecimal,
  checkInt64,
  checkUint64,
  fromHalves,
  highHalf,
  type Int64,
  type LongForm,
  lowHalf,
} from './int64.js';
import { copyOf, type Reader } from './reader.js';
import type { Writer } from './writer.js';

/** How the values of one type travel. `field` is what errors call the value. */
export interface FieldType {
  /** @internal */
  readonly wireType: number;
  /** Checks and writes a value. Null and undefined are not written, and nor is zero without `keepsZero`. */
  write(writer: Writer, tag: number, value: unknown, field: string, keepsZero?: boolean): void;
  read(reader: Reader, field: string, form?: LongForm): unknown;
  /** Checks a value, and gives what the other end would read. */
  clone(value: unknown, field: string, form?: LongForm): unknown;
  /** @internal Messages only. */
  merge?(reader: Reader, earlier: unknown): unknown;
  /** @internal Enums only: whether a field may not hold a value that was read. */
  refuses?(value: unknown): boolean;
}

export function writeInt32(writer: Writer, tag: number, value: number): void {
  if (value < 0) writer.varint64(tag, value, -1);
  else writer.uint32(tag, value);
}

function writeFixed64(writer: Writer, tag: number, value: Int64): void {
  writer.fixed32(tag, lowHalf(value));
  writer.fixed32(0, highHalf(value));
}

function cloneInt64(value: unknown, field: string, form: LongForm = asDecimal): unknown {
  return form(checkInt64(value, field), field, value);
}

function cloneUint64(value: unknown, field: string, form: LongForm = asDecimal): unknown {
  return form(checkUint64(value, field), field, value);
}

function writeString(writer: Writer, tag: number, value: unknown, field: string, keepsZero?: boolean): void {
  if (value != null && (value !== '' || keepsZero)) writer.string(tag, checkString(value, field));
}

function cloneString(value: unknown, field: string): string {
  return checkString(value, field).toWellFormed();
}

/** Protobuf's `int32`. */
export const int32: FieldType = {
  wireType: VARINT,
  write(writer, tag, given, field, keepsZero) {
    if (given == null) return;
    const value = checkInt32(given, field);
    if (value !== 0 || keepsZero) writeInt32(writer, tag, value);
  },
  read: (reader) => reader.int32(),
  clone: checkInt32,
};

/** Protobuf's `uint32`. */
export const uint32: FieldType = {
  wireType: VARINT,
  write(writer, tag, given, field, keepsZero) {
    if (given == null) return;
    const value = checkUint32(given, field);
    if (value !== 0 || keepsZero) writer.uint32(tag, value);
  },
  read: (reader) => reader.int32() >>> 0,
  clone: checkUint32,
};

/** Protobuf's `sint32`. */
export const sint32: FieldType = {
  wireType: VARINT,
  write(writer, tag, given, field, keepsZero) {
    if (given == null) return;
    const value = checkInt32(given, field);
    if (value !== 0 || keepsZero) writer.uint32(tag, ((value << 1) ^ (value >> 31)) >>> 0);
  },
  read(reader) {
    const bits = reader.int32();
    return (bits >>> 1) ^ -(bits & 1);
  },
  clone: checkInt32,
};

/** Protobuf's `fixed32`. */
export const fixed32: FieldType = {
  wireType: FIXED32,
  write(writer, tag, given, field, keepsZero) {
    if (given == null) return;
    const value = checkUint32(given, field);
    if (value !== 0 || keepsZero) writer.fixed32(tag, value);
  },
  read: (reader) => reader.fixed32() >>> 0,
  clone: checkUint32,
};

/** Protobuf's `sfixed32`. */
export const sfixed32: FieldType = {
  wireType: FIXED32,
  write(writer, tag, given, field, keepsZero) {
    if (given == null) return;
    const value = checkInt32(given, field);
    if (value !== 0 || keepsZero) writer.fixed32(tag, value);
  },
  read: (reader) => reader.fixed32(),
  clone: checkInt32,
};

/** Protobuf's `int64`. */
export const int64: FieldType = {
  wireType: VARINT,
  write(writer, tag, given, field, keepsZero) {
    if (given == null) return;
    const value = checkInt64(given, field);
    if (value !== 0 || keepsZero) writer.varint64(tag, lowHalf(value), highHalf(value));
  },
  read: (reader, field, form) => fromHalves(reader.varint64(), reader.high, field, form),
  clone: cloneInt64,
};

/** Protobuf's `uint64`. */
export const uint64: FieldType = {
  wireType: VARINT,
  write(writer, tag, given, field, keepsZero) {
    if (given == null) return;
    const value = checkUint64(given, field);
    if (value !== 0 || keepsZero) writer.varint64(tag, lowHalf(value), highHalf(value));
  },
  read: (reader, field, form) => fromHalves(reader.varint64(), reader.high >>> 0, field, form),
  clone: cloneUint64,
};

/** Protobuf's `sint64`. */
export const sint64: FieldType = {
  wireType: VARINT,
  write(writer, tag, given, field, keepsZero) {
    if (given == null) return;
    const value = checkInt64(given, field);
    const low = lowHalf(value);
    const high = highHalf(value);
    const sign = high >> 31;
    if (value !== 0 || keepsZero) writer.varint64(tag, (low << 1) ^ sign, ((high << 1) | (low >>> 31)) ^ sign);
  },
  read(reader, field, form) {
    const low = reader.varint64();
    const sign = -(low & 1);
    return fromHalves(((low >>> 1) | (reader.high << 31)) ^ sign, (reader.high >>> 1) ^ sign, field, form);
  },
  clone: cloneInt64,
};

/** Protobuf's `fixed64`. */
export const fixed64: FieldType = {
  wireType: FIXED64,
  write(writer, tag, given, field, keepsZero) {
    if (given == null) return;
    const value = checkUint64(given, field);
    if (value !== 0 || keepsZero) writeFixed64(writer, tag, value);
  },
  read: (reader, field, form) => fromHalves(reader.fixed32(), reader.fixed32() >>> 0, field, form),
  clone: cloneUint64,
};

/** Protobuf's `sfixed64`. */
export const sfixed64: FieldType = {
  wireType: FIXED64,
  write(writer, tag, given, field, keepsZero) {
    if (given == null) return;
    const value = checkInt64(given, field);
    if (value !== 0 || keepsZero) writeFixed64(writer, tag, value);
  },
  read: (reader, field, form) => fromHalves(reader.fixed32(), reader.fixed32(), field, form),
  clone: cloneInt64,
};

/** Protobuf's `double`. */
export const double: FieldType = {
  wireType: FIXED64,
  write(writer, tag, given, field, keepsZero) {
    if (given == null) return;
    const value = checkDouble(given, field);
    if (!Object.is(value, 0) || keepsZero) writer.double(tag, value);
  },
  read: (reader) => reader.double(),
  clone: checkDouble,
};

/** Protobuf's `float`. */
export const float: FieldType = {
  wireType: FIXED32,
  write(writer, tag, given, field, keepsZero) {
    if (given == null) return;
    const value = checkFloat(given, field);
    if (!Object.is(value, 0) || keepsZero) writer.float(tag, value);
  },
  read: (reader) => reader.float(),
  clone: checkFloat,
};

/** Protobuf's `bool`. */
export const bool: FieldType = {
  wireType: VARINT,
  write(writer, tag, given, field, keepsZero) {
    if (given == null) return;
    const value = checkBool(given, field);
    if (value || keepsZero) writer.uint32(tag, value ? 1 : 0);
  },
  read: (reader) => (reader.varint64() | reader.high) !== 0,
  clone: checkBool,
};

/** Protobuf's `bytes`. */
export const bytes: FieldType = {
  wireType: LENGTH_PREFIXED,
  write(writer, tag, given, field, keepsZero) {
    if (given == null) return;
    const value = checkBytes(given, field);
    if (value.length > 0 || keepsZero) writer.bytes(tag, value);
  },
  read: (reader) => reader.bytes(),
  clone(given, field) {
    const value = checkBytes(given, field);
    return copyOf(value, 0, value.length);
  },
};

/** Protobuf's `string`. */
export const string: FieldType = {
  wireType: LENGTH_PREFIXED,
  write: writeString,
  read: (reader, field) => reader.string(field),
  clone: cloneString,
};

/** A `string` whose invalid UTF-8 is read as U+FFFD, as in proto2. */
export const lenientString: FieldType = {
  wireType: LENGTH_PREFIXED,
  write: writeString,
  read: (reader) => reader.string(undefined),
  clone: cloneString,
};
