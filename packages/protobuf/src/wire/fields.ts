// What generated code needs to get at the properties of a message: oneofs, required fields and awkward names.

import { allocate, type Bytes } from '@switchyard/core/wire';
import { listSome, quoted, wrongValue } from './checks.js';

/** A message as generated code sees it, before its values are checked. */
export type Fields<Key extends string = string> = { [Each in Key]?: unknown };

/** Reads a property such as `constructor`, for which what every object inherits is no value. */
export function own(message: object, key: string): unknown {
  return Object.hasOwn(message, key) ? (message as Fields)[key] : undefined;
}

/** The list under a key such as `constructor`, made if need be. */
export function ownList(message: object, key: string): unknown {
  if (!Object.hasOwn(message, key)) setOwn(message, key, []);
  return own(message, key);
}

/** Sets a property, even one that is called `__proto__`. */
export function setOwn(object: object, key: string, value: unknown): void {
  if (key === '__proto__') defineOwn(object, key, value);
  else (object as Fields)[key] = value;
}

export function defineOwn(object: object, key: string, value: unknown): void {
  Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Each message gets its own, since a shared one could be transferred away. */
export function noBytes(): Bytes {
  return allocate(0);
}

/** Whether a clone of bytes, a list or a map is empty, or one of a floating-point number is zero. */
export function isBlank(value: unknown): boolean {
  if (typeof value === 'number') return Object.is(value, 0);
  return (value instanceof Uint8Array || Array.isArray(value) ? value : Object.keys(value as object)).length === 0;
}

/** The value of a field that has several names, of which a strict codec takes only one at a time. */
export function either(field: string, ...values: unknown[]): unknown {
  const given = values.filter((value) => value != null);
  if (given.length > 1) throw new TypeError(`${field} is given twice, under two of its names`);
  return given[0];
}

/** Refuses a message that lacks a required field. */
export function checkRequired(value: unknown, field: string): void {
  if (value == null) throw new TypeError(`${field} is required, but is missing`);
}

/** Refuses two members of a oneof at once, and a value that stands under the oneof's own name and would be lost. */
export function checkOneof(oneof: string, named: unknown, keys: readonly string[], values: readonly unknown[]): void {
  let member: string | undefined;
  for (let i = 0; i < values.length; i++) {
    if (values[i] == null) continue;
    if (member !== undefined) throw new TypeError(`${oneof} is a oneof, but both ${member} and ${keys[i]} are set`);
    member = keys[i];
  }
  if (member !== undefined || named == null || keys.includes(named as string)) return;
  // This is how protobuf-es says that no member is set.
  if (typeof named === 'object' && 'case' in named && named.case === undefined) return;
  throw wrongValue(oneof, `left out (it is a oneof: set one of ${listSome(keys)} in its place)`, named);
}

/** The member of a oneof that a received message has. */
export function memberOf(message: object, keys: readonly string[]): unknown {
  return keys.find((key) => Object.hasOwn(message, key));
}

/** Drops the member of a oneof that was read earlier, unless it is `key`. Returns `key`. */
export function switchMember(message: object, earlier: unknown, key: string): unknown {
  if (earlier !== undefined && earlier !== key) delete (message as Fields)[earlier as string];
  return key;
}

export function unknownKey(field: string, key: string, advice: string): TypeError {
  return new TypeError(`${field} has no field named ${quoted(key)}: ${advice}`);
}
