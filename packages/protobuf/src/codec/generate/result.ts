// The building of a received message, in the variable `result`. Read and clone share it, so they give the same objects.

import type { Layout, Message, Slot } from '../layout.js';
import type { Scalar } from '../scalars.js';
import { type Program, quote } from './program.js';

/**
 * A message with nothing set, to be completed by `ownDefaults`. As one literal, it gives every message of the type
 * one hidden class.
 */
export function emptyResult(program: Program, layout: Layout): string {
  const property = (slot: Slot): string => `${quote(slot.field.key)}: ${initialValue(program, slot)}`;
  return `{ ${filledSlots(layout).map(property).join(', ')} }`;
}

/** Messages cannot share a default that is a buffer. Each copy is made last, and only if its field stayed unset. */
export function ownDefaults(program: Program, layout: Layout): string {
  const fill = (slot: Slot): string => {
    const value = slot.shape === 'single' ? defaultOf(slot) : null;
    if (!(value instanceof Uint8Array)) return '';
    return `result[${quote(slot.field.key)}] ??= ${copied(program, slot.scalar as Scalar, program.ref(value))};`;
  };
  return filledSlots(layout).map(fill).join('');
}

function filledSlots({ slots, fillsDefaults }: Layout): Slot[] {
  return fillsDefaults ? slots.filter(({ field }) => field.oneof === undefined) : [];
}

function initialValue(program: Program, slot: Slot): string {
  if (slot.shape !== 'single') return slot.shape === 'map' ? '{}' : '[]';
  const value = defaultOf(slot);
  return value === null || value instanceof Uint8Array ? 'null' : program.ref(value);
}

function defaultOf({ scalar, field, label }: Slot): unknown {
  if (scalar === undefined) return null;
  const value =
    field.defaultValue === undefined ? scalar.zero : scalar.check(field.defaultValue, `The default of ${label}`);
  return scalar.present ? scalar.present(value, label) : value;
}

export function copied(program: Program, scalar: Scalar, value: string): string {
  return scalar.copy ? program.call(scalar.copy, value) : value;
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
