// Encodes and decodes descriptors and options by walking the model, so that loading needs no compiled code.
// Messages have their fields' declared names, hold only what is set, and take every value as valid.

import type { Long, Reader, Writer } from 'protobufjs';
import { loadProtobufjs } from '../source/protobufjs.cjs';
import { readable } from '../source/text.js';
import { END_GROUP, LENGTH_PREFIXED, START_GROUP, tagOf } from '../wire/format.js';
import { type EnumType, type Field, isMessage, type MessageType, type ScalarName } from './model.js';

/** Holds the encoded fields that a message's type does not declare. */
export const UNKNOWN = Symbol('unknown fields');

/** An enum's value is its name, a 64-bit integer is decimal text, and a map is an object. */
export type Plain = Record<string, unknown> & { [UNKNOWN]?: Uint8Array };

const MAX_DEPTH = 200;

/** The property that holds a field. */
export function propertyOf({ extendee, fullName, name }: Field): string {
  return extendee ? `(${fullName})` : name;
}

/** A map's entries, as the messages that they are sent as. */
export function entryTypeOf(field: Field, owner: MessageType): MessageType {
  const part = { ...field, mapKey: undefined, presence: 'explicit' } as const;
  const key = { ...part, name: 'key', number: 1, type: field.mapKey as ScalarName };
  return { ...owner, fields: [key, { ...part, name: 'value', number: 2 }] };
}

export function setOwn(object: object, key: string, value: unknown): void {
  Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

export function encodePlain(type: MessageType, message: Plain): Buffer {
  const writer = loadProtobufjs().Writer.create();
  writeMessage(writer, type, message);
  return Buffer.from(writer.finish());
}

function writeMessage(writer: Writer, type: MessageType, message: Plain): void {
  const isSet = (field: Field): boolean =>
    Object.hasOwn(message, propertyOf(field)) && message[propertyOf(field)] !== undefined;
  for (const field of type.fields.filter(isSet).sort((a, b) => a.number - b.number)) {
    const value = message[propertyOf(field)];
    if (field.mapKey) {
      const entries = { ...field, type: entryTypeOf(field, type) };
      for (const [key, each] of Object.entries(value as object)) {
        writeField(writer, entries, { key: field.mapKey === 'bool' ? key === 'true' : key, value: each });
      }
    } else if (field.isRepeated) writeList(writer, field, value as unknown[]);
    else if (field.presence !== 'implicit' || !isZero(field, value)) writeField(writer, field, value);
  }
  if (message[UNKNOWN] !== undefined) writer.raw(message[UNKNOWN]);
}

function isZero({ type }: Field, value: unknown): boolean {
  if (typeof type !== 'string') return numberOf(type as EnumType, value) === 0;
  if (type === 'string' || type === 'bytes') return (value as string | Buffer).length === 0;
  return Object.is(Number(value), 0);
}

function writeList(writer: Writer, field: Field, values: readonly unknown[]): void {
  if (values.length > 0 && field.prefersPacked && isPackable(field)) {
    writer.uint32(tagOf(field.number, LENGTH_PREFIXED)).fork();
    for (const value of values) writeScalar(writer, field.type as ScalarName | EnumType, value);
    writer.ldelim();
  } else for (const value of values) writeField(writer, field, value);
}

function writeField(writer: Writer, field: Field, value: unknown): void {
  const { type, number, isGroup } = field;
  writer.uint32(tagOf(number, wireTypeOf(field)));
  if (!isMessage(type)) writeScalar(writer, type, value);
  else {
    writeMessage(isGroup ? writer : writer.fork(), type, value as Plain);
    if (isGroup) writer.uint32(tagOf(number, END_GROUP));
    else writer.ldelim();
  }
}

function writeScalar(writer: Writer, type: ScalarName | EnumType, value: unknown): void {
  if (typeof type !== 'string') writer.int32(numberOf(type, value));
  else if (value instanceof Uint8Array) writer.bytes(value);
  else if (type.endsWith('64')) {
    const bits = BigInt.asUintN(64, BigInt(value as string));
    writer[type as 'int64']({ low: Number(bits & 0xffff_ffffn), high: Number(bits >> 32n), unsigned: true });
  } else writer[type]((type.endsWith('32') ? Number(value) : value) as never);
}

function numberOf({ values }: EnumType, value: unknown): number {
  return values.find(({ name }) => name === value)?.number ?? (value as number);
}

function wireTypeOf({ type, isGroup }: Field): number {
  if (isMessage(type)) return isGroup ? START_GROUP : LENGTH_PREFIXED;
  return loadProtobufjs().types.basic[typeof type === 'string' ? type : 'int32'];
}

function isPackable(field: Field): boolean {
  return !isMessage(field.type) && wireTypeOf(field) !== LENGTH_PREFIXED;
}

export function decodePlain(type: MessageType, bytes: Uint8Array): Plain {
  const reader = loadProtobufjs().Reader.create(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  return readMessage(reader, type, bytes.length, {}, 0);
}

/** Reads up to `end`, or through the tag that ends a group. */
function readMessage(reader: Reader, type: MessageType, end: number, message: Plain, depth: number): Plain {
  if (depth > MAX_DEPTH) throw new Error(`messages are nested more than ${MAX_DEPTH} deep`);
  const unknown: Uint8Array[] = [];
  while (reader.pos < end) {
    const start = reader.pos;
    const tag = reader.uint32();
    const wireType = tag & 7;
    if (wireType === END_GROUP) break;
    const field = type.fields.find(({ number }) => number === tag >>> 3);
    const isPacked = field?.isRepeated && wireType === LENGTH_PREFIXED && isPackable(field);
    if (field !== undefined && (isPacked || wireType === (field.mapKey ? LENGTH_PREFIXED : wireTypeOf(field)))) {
      const property = propertyOf(field);
      const previous = Object.hasOwn(message, property) ? message[property] : undefined;
      const value = isPacked ? readPacked(reader, field, previous) : readField(reader, type, field, previous, depth);
      if (property === '__proto__') setOwn(message, property, value);
      else message[property] = value;
    } else {
      reader.skipType(wireType, 0, tag >>> 3);
      unknown.push(reader.buf.subarray(start, reader.pos));
    }
  }
  // Not enumerable, so that options compare and print as what they show.
  if (unknown.length > 0)
    Object.defineProperty(message, UNKNOWN, { value: Buffer.concat(unknown), configurable: true });
  return message;
}

function readPacked(reader: Reader, { type }: Field, previous: unknown = []): unknown {
  const end = reader.uint32() + reader.pos;
  while (reader.pos < end) (previous as unknown[]).push(readScalar(reader, type as ScalarName | EnumType));
  return previous;
}

function readField(reader: Reader, owner: MessageType, field: Field, previous: unknown, depth: number): unknown {
  const read = (type: Field['type'], into: unknown = {}): unknown => {
    if (!isMessage(type)) return readScalar(reader, type);
    const end = field.isGroup ? reader.len : reader.uint32() + reader.pos;
    return readMessage(reader, type, end, into as Plain, depth + 1);
  };
  if (!field.mapKey && !field.isRepeated) return read(field.type, previous);
  const collection = previous ?? (field.mapKey ? {} : []);
  if (Array.isArray(collection)) collection.push(read(field.type));
  else {
    const { key = zeroOf(field.mapKey as ScalarName), value = zeroOf(field.type) } = read(
      entryTypeOf(field, owner),
    ) as Plain;
    setOwn(collection, String(key), value);
  }
  return collection;
}

function readScalar(reader: Reader, type: ScalarName | EnumType): unknown {
  if (typeof type !== 'string') {
    const value = reader.int32();
    return type.values.find(({ number }) => number === value)?.name ?? value;
  }
  if (type === 'string') return readable(reader.bytes() as Buffer);
  if (type === 'bytes') return Buffer.from(reader.bytes());
  return type.endsWith('64') ? String(reader[type]() as Long) : reader[type]();
}

/** What a map's entry holds where it leaves out its key or its value. */
export function zeroOf(type: Field['type']): unknown {
  if (typeof type !== 'string') return type.kind === 'enum' ? type.values[0]?.name : {};
  if (type === 'bytes') return Buffer.alloc(0);
  return type === 'string' ? '' : type === 'bool' ? false : type.endsWith('64') ? '0' : 0;
}
