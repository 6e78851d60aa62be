import { wrongValue } from './checks.js';
import { varintSize } from './wire.js';

/** A number while it is a safe integer, which spares most values the cost of a bigint; a bigint beyond that. */
export type Int64 = number | bigint;

const TWO_TO_32 = 2 ** 32;
/** The upper halves of safe integers are smaller than this. */
const SAFE_HIGH = 2 ** 21 - 1;
const SAFE_DIGITS = 15;
const DECIMAL = /^-?\d{1,20}$/;
const ZERO = 0x30;
const MINUS = 0x2d;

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
export function join(low: number, high: number): Int64 {
  if (high < SAFE_HIGH && high > -SAFE_HIGH) return high * TWO_TO_32 + (low >>> 0);
  return narrow((BigInt(high) << 32n) | BigInt(low >>> 0));
}

export function lowHalf(value: Int64): number {
  return typeof value === 'number' ? value | 0 : Number(BigInt.asIntN(32, value));
}

export function highHalf(value: Int64): number {
  return typeof value === 'number' ? Math.floor(value / TWO_TO_32) | 0 : Number(BigInt.asIntN(32, value >> 32n));
}

export function zigzagLow(low: number, high: number): number {
  return (low << 1) ^ (high >> 31);
}

export function zigzagHigh(low: number, high: number): number {
  return ((high << 1) | (low >>> 31)) ^ (high >> 31);
}

export function varint64Size(low: number, high: number): number {
  return high === 0 ? varintSize(low >>> 0) : ((70 - Math.clz32(high)) / 7) | 0;
}

/** `original` is what the sender wrote, which mostly is the text already. */
export function toDecimal(value: Int64, original?: unknown): string {
  return typeof original === 'string' && original.charCodeAt(0) > ZERO ? original : `${value}`;
}

export function toSafeNumber(value: Int64, field: string): number {
  if (typeof value === 'number') return value;
  throw new RangeError(`${field} holds ${value}, which a number would round: load it with longs: String or BigInt`);
}
