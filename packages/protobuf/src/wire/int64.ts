import { wrongValue } from './checks.js';

/** A number while it is a safe integer, which spares most values the cost of a bigint; a bigint beyond that. */
export type Int64 = number | bigint;

const TWO_TO_32 = 0x1_0000_0000;
/** The upper halves of safe integers are smaller than this. */
const SAFE_HIGH = 0x1f_ffff;
const SAFE_DIGITS = 15;
const DECIMAL = /^-?\d{1,20}$/;
const ZERO = 0x30;
const MINUS = 0x2d;

/** What may be sent as a 64-bit integer: decimal text, a bigint, a safe integer, or a `Long`. */
export type Int64Init =
  string | bigint | number | { readonly low: number; readonly high: number; readonly unsigned?: boolean };

export function checkInt64(value: unknown, field: string): Int64 {
  const integer = toInteger(value);
  if (typeof integer === 'number' || (integer !== undefined && BigInt.asIntN(64, integer) === integer)) return integer;
  throw wrongValue(field, describeExpected('a signed', value), value);
}

export function checkUint64(value: unknown, field: string): Int64 {
  const integer = toInteger(value);
  if (typeof integer === 'number' ? integer >= 0 : integer !== undefined && BigInt.asUintN(64, integer) === integer) {
    return integer as Int64;
  }
  throw wrongValue(field, describeExpected('an unsigned', value), value);
}

function describeExpected(sign: string, value: unknown): string {
  const isRounded = Number.isInteger(value) && !Number.isSafeInteger(value);
  return `${sign} 64-bit integer${isRounded ? ' (a string or a bigint from 2^53 on, where numbers are rounded)' : ''}`;
}

function toInteger(value: unknown): Int64 | undefined {
  if (typeof value === 'string') return parseDecimal(value);
  // Adding zero turns -0 into 0.
  if (typeof value === 'number') return Number.isSafeInteger(value) ? value + 0 : undefined;
  if (typeof value === 'bigint') return narrow(value);
  if (typeof value !== 'object' || value === null) return undefined;
  const { low, high, unsigned } = value as { low: number; high: number; unsigned?: boolean };
  if (typeof low !== 'number' || typeof high !== 'number' || (low | 0) !== low || (high | 0) !== high) return undefined;
  return join(low, unsigned ? high >>> 0 : high);
}

function parseDecimal(text: string): Int64 | undefined {
  if (text.length > SAFE_DIGITS) return DECIMAL.test(text) ? narrow(BigInt(text)) : undefined;
  const start = text.charCodeAt(0) === MINUS ? 1 : 0;
  let value = 0;
  for (let i = start; i < text.length; i++) {
    const digit = text.charCodeAt(i) - ZERO;
    if (digit < 0 || digit > 9) return undefined;
    value = value * 10 + digit;
  }
  if (text.length === start) return undefined;
  return start === 0 ? value : 0 - value;
}

function narrow(value: bigint): Int64 {
  const rounded = Number(value);
  return Number.isSafeInteger(rounded) ? rounded : value;
}

/** Joins two halves. The upper one carries the sign, if the type has one. */
function join(low: number, high: number): Int64 {
  if (high < SAFE_HIGH && high > -SAFE_HIGH) return high * TWO_TO_32 + (low >>> 0);
  return narrow((BigInt(high) << 32n) | BigInt(low >>> 0));
}

export function lowHalf(value: Int64): number {
  return typeof value === 'number' ? value | 0 : Number(BigInt.asIntN(32, value));
}

export function highHalf(value: Int64): number {
  return typeof value === 'number' ? Math.floor(value / TWO_TO_32) | 0 : Number(BigInt.asIntN(32, value >> 32n));
}

/** Gives a 64-bit integer the form in which the application receives it. `original` is what the sender wrote. */
export type LongForm = (value: Int64, field: string, original?: unknown) => unknown;

/** Gives two halves that were read their form, which is decimal text by default. The upper one carries any sign. */
export function fromHalves(low: number, high: number, field: string, form: LongForm | undefined): unknown {
  if (form !== undefined) return form(join(low, high), field);
  if (high === low >> 31) return `${low}`;
  return high >= 0 ? toDecimal(low >>> 0, high) : `-${toDecimal(-low >>> 0, low === 0 ? -high : ~high)}`;
}

/** V8 prints small integers several times as fast as large numbers and bigints, so this splits off nine digits. */
function toDecimal(low: number, high: number): string {
  // 2^48 is 281474 976710656, and no product here passes 2^53.
  const top = high >>> 16;
  const rest = top * 976_710_656 + (high & 0xffff) * TWO_TO_32 + low;
  const carry = Math.floor(rest / 1e9);
  // The leading 1 keeps the zeros after it.
  return top * 281_474 + carry + `${(rest - carry * 1e9 + 1e9) | 0}`.slice(1);
}

/** Receives a 64-bit integer as decimal text. */
export function asDecimal(value: Int64, _field: string, original?: unknown): string {
  return typeof original === 'string' && original.charCodeAt(0) > ZERO ? original : `${value}`;
}

/** Receives a 64-bit integer as a bigint. */
export function asBigInt(value: Int64): bigint {
  return BigInt(value);
}

/** Receives a 64-bit integer as a number, unless that would round it. */
export function asNumber(value: Int64, field: string): number {
  if (typeof value === 'number') return value;
  throw new RangeError(`${field} holds ${value}, which a number would round: load it with longs: String or BigInt`);
}
