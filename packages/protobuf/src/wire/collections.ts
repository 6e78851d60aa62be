// Repeated fields and maps.

import { allocate } from '@switchyard/core/wire';
import { checkFloat, checkList, checkObject } from './checks.js';
import { setOwn } from './fields.js';
import { LENGTH_PREFIXED, tagOf } from './format.js';
import type { LongForm } from './int64.js';
import { Reader } from './reader.js';
import { type FieldType, float } from './scalars.js';
import type { Writer } from './writer.js';

type Entries = Record<string, unknown>;

const KEY_NUMBER = 1;
const VALUE_NUMBER = 2;

/** Writes a repeated field, with the tag before each value. */
export function writeList(writer: Writer, tag: number, type: FieldType, given: unknown, field: string): void {
  if (given == null) return;
  const list = checkList(given, field);
  const label = `Each value of ${field}`;
  for (let i = 0; i < list.length; i++) writeItem(writer, tag, type, list[i], label);
}

/** Writes a repeated field as one block. */
export function writePacked(writer: Writer, tag: number, type: FieldType, given: unknown, field: string): void {
  if (given == null || checkList(given, field).length === 0) return;
  const place = writer.open(tag);
  if (type === float) writeFloats(writer, given as unknown[], `Each value of ${field}`);
  else writeList(writer, 0, type, given, field);
  writer.close(place);
}

/** Vectors are the longest lists, and a call that is not inlined would box each of their numbers. */
function writeFloats(writer: Writer, list: unknown[], field: string): void {
  for (let i = 0; i < list.length; i++) writer.float(0, checkFloat(list[i], field));
}

function cloneFloats(list: unknown[], field: string): number[] {
  const result = new Array(list.length);
  for (let i = 0; i < result.length; i++) result[i] = checkFloat(list[i], field);
  return result;
}

/** Writes a map field. */
export function writeMap(
  writer: Writer,
  tag: number,
  keyType: FieldType,
  valueType: FieldType,
  given: unknown,
  field: string,
): void {
  if (given == null) return;
  const map = checkObject(given, field) as Entries;
  for (const key of Object.keys(map)) {
    const place = writer.open(tag);
    keyType.write(writer, tagOf(KEY_NUMBER, keyType.wireType), parseKey(key, keyType), `Each key of ${field}`, true);
    writeItem(writer, tagOf(VALUE_NUMBER, valueType.wireType), valueType, map[key], `Each value of ${field}`);
    writer.close(place);
  }
}

function writeItem(writer: Writer, tag: number, type: FieldType, item: unknown, field: string): void {
  // `write` passes over null, as a field that is not set. Among values it is a mistake, which `clone` names.
  type.write(writer, tag, item ?? type.clone(item, field), field, true);
}

/** Clones a repeated field. */
export function cloneList(type: FieldType, given: unknown, field: string, form?: LongForm): unknown {
  const list = checkList(given, field);
  const label = `Each value of ${field}`;
  if (type === float) return cloneFloats(list, label);
  const result = new Array(list.length);
  for (let i = 0; i < result.length; i++) result[i] = type.clone(list[i], label, form);
  return result;
}

/** Clones a map field. */
export function cloneMap(
  keyType: FieldType,
  valueType: FieldType,
  given: unknown,
  field: string,
  form?: LongForm,
): unknown {
  const map = checkObject(given, field) as Entries;
  const result = {};
  for (const key of Object.keys(map)) {
    const clonedKey = keyType.clone(parseKey(key, keyType), `Each key of ${field}`) as string;
    setOwn(result, clonedKey, valueType.clone(map[key], `Each value of ${field}`, form));
  }
  return result;
}

/** Reads one entry into the map under a key of `message`, which is made if need be. */
export function readEntry(
  reader: Reader,
  message: Entries,
  mapKey: string,
  keyType: FieldType,
  valueType: FieldType,
  field: string,
  form?: LongForm,
): void {
  const { position: start, lastTag: entryTag } = reader;
  let key: unknown;
  let value: unknown;
  for (const outerEnd = reader.enter(); reader.staysWithin(outerEnd); ) {
    const tag = reader.tag();
    if (tag === tagOf(KEY_NUMBER, keyType.wireType)) key = keyType.read(reader, field);
    else if (tag !== tagOf(VALUE_NUMBER, valueType.wireType)) reader.skip(tag, reader.depth - 1);
    else value = valueType.merge ? valueType.merge(reader, value) : valueType.read(reader, field, form);
  }
  if (valueType.refuses?.(value)) {
    reader.keepSince(start, entryTag, message);
    return;
  }
  if (!Object.hasOwn(message, mapKey)) setOwn(message, mapKey, {});
  setOwn(
    message[mapKey] as Entries,
    (key ?? zeroOf(keyType, field)) as string,
    value ?? zeroOf(valueType, field, form),
  );
}

/** Every type reads zeros as its zero. */
function zeroOf(type: FieldType, field: string, form?: LongForm): unknown {
  return type.read(new Reader(allocate(8).fill(0), 0, 8, true), field, form);
}

/** @internal The keys of an object are text, whatever the map's key type. Text that is no such key is left to be refused. */
export function parseKey(key: string, type: Pick<FieldType, 'wireType'>): unknown {
  if (type.wireType === LENGTH_PREFIXED) return key;
  if (key === 'true' || key === 'false') return key === 'true';
  return /^-?\d{1,15}$/.test(key) ? Number(key) : key;
}
