// What a sender may put in each kind of field. Each check returns the value in the one form that is encoded.

import { decodeBase64, printable } from '@switchyard/core/wire';
import { MAX_DEPTH } from './format.js';

const MAX_QUOTED_CHARACTERS = 40;
const FLOAT_TEXT = /^(?:[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|NaN|-?Infinity)$/i;
const BASE64 = /^[\w+/-]*={0,2}$/;

export function wrongValue(field: string, expected: string, value: unknown): TypeError {
  return new TypeError(`${field} must be ${expected}, not ${describe(value)}`);
}

function describe(value: unknown): string {
  if (typeof value === 'string') return `the string ${quoted(value)}`;
  if (typeof value === 'function' || typeof value === 'symbol') return `a ${typeof value}`;
  if (typeof value !== 'object' || value === null) return typeof value === 'bigint' ? `${value}n` : String(value);
  const kind = kindOf(value);
  if (kind === 'Date' && Number.isNaN(Number(value))) return 'an invalid Date';
  return kind === 'Object' ? 'an object' : `${/^[AEIO]/.test(kind) ? 'an' : 'a'} ${printable(kind)}`;
}

export function quoted(text: string): string {
  const start = printable(JSON.stringify(text.slice(0, MAX_QUOTED_CHARACTERS)));
  return text.length > MAX_QUOTED_CHARACTERS ? `${start}...` : start;
}

const MAX_LISTED_NAMES = 12;

export function listSome(names: readonly string[]): string {
  return names.slice(0, MAX_LISTED_NAMES).join(', ') + (names.length > MAX_LISTED_NAMES ? ', ...' : '');
}

/** The name of a built-in class, even for an object from another realm. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

export function checkInt32(value: unknown, field: string): number {
  if (typeof value === 'number' && (value | 0) === value) return value | 0;
  throw wrongValue(field, 'a signed 32-bit integer', value);
}

export function checkUint32(value: unknown, field: string): number {
  if (typeof value === 'number' && value >>> 0 === value) return value >>> 0;
  throw wrongValue(field, 'an unsigned 32-bit integer', value);
}

export function checkDouble(value: unknown, field: string): number {
  return typeof value === 'number' ? value : parseDouble(value, field);
}

function parseDouble(value: unknown, field: string): number {
  if (typeof value === 'string' && FLOAT_TEXT.test(value) && (value === 'NaN' || !Number.isNaN(Number(value)))) {
    return Number(value);
  }
  throw wrongValue(field, 'a number', value);
}

export function checkFloat(value: unknown, field: string): number {
  const double = checkDouble(value, field);
  const float = Math.fround(double);
  if (Number.isFinite(float) || !Number.isFinite(double)) return float;
  throw wrongValue(field, 'within the range of a 32-bit float', value);
}

export function checkBool(value: unknown, field: string): boolean {
  if (typeof value === 'boolean') return value;
  throw wrongValue(field, 'a boolean', value);
}

export function checkString(value: unknown, field: string): string {
  if (typeof value === 'string') return value;
  throw wrongValue(field, 'a string', value);
}

export function checkBytes(value: unknown, field: string): Uint8Array {
  return value instanceof Uint8Array ? value : convertBytes(value, field);
}

function convertBytes(value: unknown, field: string): Uint8Array {
  if (ArrayBuffer.isView(value) && kindOf(value) === 'Uint8Array') return value as Uint8Array;
  if (typeof value === 'string' && BASE64.test(value) && value.replace(/==?$/, '').length % 4 !== 1) {
    return decodeBase64(value.replaceAll('-', '+').replaceAll('_', '/'));
  }
  throw wrongValue(field, 'a Uint8Array or base64 text', value);
}

export function checkList(value: unknown, field: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw wrongValue(field, 'an array', value);
}

/** Arrays, dates, maps and promises have none of a message's properties, and would be sent as empty. */
export function checkObject(value: unknown, field: string): object {
  if (typeof value === 'object' && value !== null) {
    if (value.constructor === Object || kindOf(value) === 'Object') return value;
  }
  throw wrongValue(field, 'a plain object', value);
}

export function tooDeep(field: string): RangeError {
  return new RangeError(`${field} is nested more than ${MAX_DEPTH} messages deep`);
}
