/// <reference lib="es2024.string" />
import { copyOf, NO_BYTES } from '@switchyard/core/internal';
import type { EnumType, ScalarName } from '../schema/model.js';
import {
  checkBool,
  checkBytes,
  checkDouble,
  checkFloat,
  checkInt32,
  checkString,
  checkUint32,
  wrongValue,
} from './checks.js';
import {
  checkInt64,
  checkUint64,
  highHalf,
  type Int64,
  join,
  lowHalf,
  toDecimal,
  toSafeNumber,
  varint64Size,
  zigzagHigh,
  zigzagLow,
} from './int64.js';
import type { Reader } from './reader.js';
import { FIXED32, FIXED64, LENGTH_PREFIXED, VARINT, varintSize } from './wire.js';
import type { Writer } from './writer.js';

/** All that the generators know about one type of value. `V` is the form between `check` and the wire. */
export interface Scalar<V = unknown> {
  readonly wireType: number;
  readonly zero: V;
  check(value: unknown, field: string): V;
  /** Left out where `!== zero` says it. */
  isSet?(value: V): boolean;
  size(value: V, writer: Writer): number;
  write(value: V, writer: Writer): void;
  read(reader: Reader, field: string): V;
  /** What a trip over the wire does to a value, if anything. */
  copy?(value: V): V;
  /** The form in which the application receives a value, if that differs. `original` is what the sender wrote. */
  present?(value: V, field: string, original?: unknown): unknown;
}

const int32: Scalar<number> = {
  wireType: VARINT,
  zero: 0,
  check: checkInt32,
  size: (value) => (value < 0 ? 10 : varintSize(value)),
  write: (value, writer) => (value < 0 ? writer.varint64(value, -1) : writer.uint32(value)),
  read: (reader) => reader.int32(),
};

const sfixed32: Scalar<number> = {
  ...int32,
  wireType: FIXED32,
  size: () => 4,
  write: (value, writer) => writer.fixed32(value),
  read: (reader) => reader.fixed32(),
};

const int64: Scalar<Int64> = {
  wireType: VARINT,
  zero: 0,
  check: checkInt64,
  size: (value) => varint64Size(lowHalf(value), highHalf(value)),
  write: (value, writer) => writer.varint64(lowHalf(value), highHalf(value)),
  read: (reader) => join(reader.varint64(), reader.high),
};

const sint64: Scalar<Int64> = {
  ...int64,
  size(value) {
    const low = lowHalf(value);
    const high = highHalf(value);
    return varint64Size(zigzagLow(low, high), zigzagHigh(low, high));
  },
  write(value, writer) {
    const low = lowHalf(value);
    const high = highHalf(value);
    writer.varint64(zigzagLow(low, high), zigzagHigh(low, high));
  },
  read(reader) {
    const low = reader.varint64();
    const sign = -(low & 1);
    return join(((low >>> 1) | (reader.high << 31)) ^ sign, (reader.high >>> 1) ^ sign);
  },
};

const sfixed64: Scalar<Int64> = {
  ...int64,
  wireType: FIXED64,
  size: () => 8,
  write(value, writer) {
    writer.fixed32(lowHalf(value));
    writer.fixed32(highHalf(value));
  },
  read: (reader) => join(reader.fixed32(), reader.fixed32()),
};

const double: Scalar<number> = {
  wireType: FIXED64,
  zero: 0,
  check: checkDouble,
  isSet: (value) => !Object.is(value, 0),
  size: () => 8,
  write: (value, writer) => writer.double(value),
  read: (reader) => reader.double(),
};

const string: Scalar<string> = {
  wireType: LENGTH_PREFIXED,
  zero: '',
  check: checkString,
  size: (value, writer) => writer.measureString(value),
  write: (value, writer) => writer.string(value),
  read: (reader, field) => reader.string(field),
  copy: (value) => value.toWellFormed(),
};

const SCALARS: Readonly<Record<ScalarName, Scalar>> = {
  int32,
  uint32: {
    ...int32,
    check: checkUint32,
    size: varintSize,
    write: (value, writer) => writer.uint32(value),
    read: (reader) => reader.int32() >>> 0,
  } satisfies Scalar<number>,
  sint32: {
    ...int32,
    size: (value) => varintSize(zigzagLow(value, value) >>> 0),
    write: (value, writer) => writer.uint32(zigzagLow(value, value) >>> 0),
    read(reader) {
      const bits = reader.int32();
      return (bits >>> 1) ^ -(bits & 1);
    },
  } satisfies Scalar<number>,
  sfixed32,
  fixed32: { ...sfixed32, check: checkUint32, read: (reader) => reader.fixed32() >>> 0 },
  int64,
  uint64: { ...int64, check: checkUint64, read: (reader) => join(reader.varint64(), reader.high >>> 0) },
  sint64,
  sfixed64,
  fixed64: { ...sfixed64, check: checkUint64, read: (reader) => join(reader.fixed32(), reader.fixed32() >>> 0) },
  double,
  float: {
    ...double,
    wireType: FIXED32,
    check: checkFloat,
    size: () => 4,
    write: (value, writer) => writer.float(value),
    read: (reader) => reader.float(),
  } satisfies Scalar<number>,
  bool: {
    wireType: VARINT,
    zero: false,
    check: checkBool,
    size: () => 1,
    write: (value, writer) => writer.byte(value ? 1 : 0),
    read: (reader) => (reader.varint64() | reader.high) !== 0,
  },
  string,
  bytes: {
    wireType: LENGTH_PREFIXED,
    zero: NO_BYTES,
    check: checkBytes,
    isSet: (value) => value.length > 0,
    size: (value) => varintSize(value.length) + value.length,
    write: (value, writer) => writer.bytes(value),
    read: (reader) => reader.bytes(),
    copy: (value) => copyOf(value, 0, value.length),
  } satisfies Scalar<Uint8Array>,
};

const unverifiedString: Scalar<string> = { ...string, read: (reader) => reader.string(undefined) };

const LONG_FORMS = {
  String: (value, _field, original) => toDecimal(value, original),
  Number: toSafeNumber,
  BigInt: (value) => BigInt(value),
} satisfies Record<string, Scalar<Int64>['present']>;

export type LongForm = keyof typeof LONG_FORMS;

export function scalarFor(name: ScalarName, longs: LongForm, verifiesUtf8: boolean): Scalar {
  if (name.endsWith('64')) return { ...SCALARS[name], present: LONG_FORMS[longs] };
  return name === 'string' && !verifiesUtf8 ? unverifiedString : SCALARS[name];
}

/** A number that the enum does not declare travels, and is received, as that number. */
export function enumScalar({ fullName, values }: EnumType, presentsNames: boolean): Scalar<number> {
  const numbers = new Map<unknown, number>(values.map(({ name, number }) => [name, number]));
  const names = new Map(values.toReversed().map(({ name, number }) => [number, name]));
  const expected = `a value of ${fullName} (${listSome(values.map(({ name }) => name))})`;
  return {
    ...int32,
    zero: values[0]?.number ?? 0,
    check(value, field) {
      const number = typeof value === 'number' && (value | 0) === value ? value | 0 : numbers.get(value);
      if (number === undefined) throw wrongValue(field, expected, value);
      return number;
    },
    ...(presentsNames && { present: (value: number) => names.get(value) ?? value }),
  };
}

const MAX_LISTED_NAMES = 12;

function listSome(names: readonly string[]): string {
  return names.slice(0, MAX_LISTED_NAMES).join(', ') + (names.length > MAX_LISTED_NAMES ? ', ...' : '');
}
