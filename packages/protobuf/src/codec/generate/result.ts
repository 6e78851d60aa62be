// The building of a received message, in the variable `result`. Read and clone share it, so they give the same objects.

import type { Layout, Message, Slot } from '../layout.js';
import type { Scalar } from '../scalars.js';
import { type Program, quote } from './program.js';

/** A message with nothing set. As one literal, it gives every message of the type one hidden class. */
export function emptyResult(program: Program, { slots, fillsDefaults }: Layout): string {
  const filled = fillsDefaults ? slots.filter(({ field }) => field.oneof === undefined) : [];
  return `{ ${filled.map((slot) => `${quote(slot.field.key)}: ${defaultOf(program, slot)}`).join(', ')} }`;
}

function defaultOf(program: Program, { shape, scalar, field, label }: Slot): string {
  if (shape !== 'single') return shape === 'map' ? '{}' : '[]';
  if (scalar === undefined) return 'null';
  const value =
    field.defaultValue === undefined ? scalar.zero : scalar.check(field.defaultValue, `The default of ${label}`);
  if (value instanceof Uint8Array && value.length > 0) return program.call(scalar.copy, program.ref(value));
  return program.ref(scalar.present ? scalar.present(value, label) : value);
}

/** Turns a value that was read or checked into what the application receives. */
export function presented(
  program: Program,
  scalar: Scalar,
  label: string,
  value: string,
  original = 'undefined',
): string {
  return scalar.present ? program.call(scalar.present, value, quote(label), original) : value;
}

export function setField({ namesOneofs }: Layout, { field: { key, oneof } }: Slot, value: string): string {
  const naming = oneof && namesOneofs ? `result[${quote(oneof.key)}] = ${quote(key)};` : '';
  return `result[${quote(key)}] = ${value}; ${naming}`;
}

/** The list or map of a field, made if need be. */
export function collectionOf({ fillsDefaults }: Layout, { field: { key }, shape }: Slot): string {
  const property = `result[${quote(key)}]`;
  if (fillsDefaults) return property;
  return `(Object.hasOwn(result, ${quote(key)}) ? ${property} : (${property} = ${shape === 'map' ? '{}' : '[]'}))`;
}

export function setEntry(map: Message, key: string, value: unknown): void {
  if (key !== '__proto__') map[key] = value;
  else Object.defineProperty(map, key, { value, enumerable: true, writable: true, configurable: true });
}
