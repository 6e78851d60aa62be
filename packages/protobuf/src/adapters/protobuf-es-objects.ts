// Measures and copies protobuf-es messages without serializing them. Any message that holds something unusual, such
// as unknown fields or a value of the wrong kind, takes the real trip, so that protobuf-es decides what comes of it.

import type * as es from '@bufbuild/protobuf';
import type { Codec, ObjectCodec } from '@switchyard/core';
import { SCALARS } from '../emit/layout.js';
import type { ScalarName } from '../schema/model.js';
import { parseKey, writeList, writeMap, writePacked } from '../wire/collections.js';
import { NEEDS_WIRE } from '../wire/enums.js';
import type { Fields } from '../wire/fields.js';
import { LENGTH_PREFIXED, MAX_DEPTH, tagOf } from '../wire/format.js';
import { asBigInt } from '../wire/int64.js';
import * as scalars from '../wire/scalars.js';
import { Sizer } from '../wire/sizer.js';
import type { Writer } from '../wire/writer.js';

type Library = Pick<typeof es, 'create' | 'isFieldSet' | 'ScalarType'> & { readonly required: number };

/** How the values of one field are measured and copied. */
type ValueType = Pick<scalars.FieldType, 'wireType' | 'write'> & { copy(value: unknown): unknown };

/** protobuf-es holds these as JavaScript's own values in most places. */
const UNWRAPPED = /^google\.protobuf\.(Struct|(Double|Float|U?Int32|U?Int64|Bool|String|Bytes)Value)$/;

let depth = 0;

/** `complete` makes a message of whatever may be sent. */
export function objectsOf(
  library: Library,
  schema: es.DescMessage,
  codec: Codec,
  complete: (message: unknown) => es.Message,
): ObjectCodec {
  let made: MessageType | undefined;
  const type = (): MessageType => (made ??= new MessageType(library, schema, new Map()));
  return {
    identity: schema,
    complete,
    clone: (message) => attempt(() => type().copy(complete(message))) ?? codec.decode(codec.encode(message)),
    sizeOf: (message) => attempt(() => type().measure(complete(message))) ?? codec.encode(message).length,
  };
}

function attempt<T>(shortCut: () => T): T | undefined {
  depth = 0;
  try {
    return shortCut();
  } catch {
    return undefined;
  }
}

function need(isUsual: boolean): void {
  if (!isUsual) throw NEEDS_WIRE;
}

interface Member {
  readonly field: es.DescField;
  readonly type: ValueType;
  readonly keyType: ValueType | undefined;
}

class MessageType implements ValueType {
  readonly wireType = LENGTH_PREFIXED;
  readonly #library: Library;
  readonly #schema: es.DescMessage;
  readonly #members: readonly Member[];

  constructor(library: Library, schema: es.DescMessage, known: Map<es.DescMessage, MessageType>) {
    this.#library = library;
    this.#schema = schema;
    known.set(schema, this);
    const typeOf = (field: es.DescField): ValueType => {
      if (field.enum) return enumType(field.enum);
      if (field.message === undefined) return scalarType(library.ScalarType[field.scalar as es.ScalarType], field);
      const isUnusual =
        UNWRAPPED.test(field.message.typeName) || ('delimitedEncoding' in field && field.delimitedEncoding);
      return isUnusual ? UNUSUAL : (known.get(field.message) ?? new MessageType(library, field.message, known));
    };
    this.#members = schema.fields.map((field) => ({
      field,
      type: typeOf(field),
      keyType: field.fieldKind === 'map' ? scalarType(library.ScalarType[field.mapKey]) : undefined,
    }));
  }

  measure(message: unknown): number {
    const sizer = new Sizer();
    this.#writeFields(sizer, message);
    return sizer.size;
  }

  write(writer: Writer, tag: number, message: unknown): void {
    const place = writer.open(tag);
    this.#writeFields(writer, message);
    writer.close(place);
  }

  copy(message: unknown): unknown {
    const result = this.#library.create(this.#schema) as Fields;
    this.#visit(message, ({ field, type, keyType }, value) => {
      const { localName, oneof } = field;
      if (oneof) result[oneof.localName] = { case: localName, value: type.copy(value) };
      else if (keyType) result[localName] = copyMap(value as Fields, keyType, type);
      else if (field.fieldKind === 'list')
        result[localName] = Array.from(value as unknown[], (each) => type.copy(each));
      else result[localName] = type.copy(value);
    });
    return result;
  }

  #writeFields(writer: Writer, message: unknown): void {
    this.#visit(message, ({ field, type, keyType }, value) => {
      const tag = tagOf(field.number, type.wireType);
      const blockTag = tagOf(field.number, LENGTH_PREFIXED);
      const values = type as ValueType & scalars.FieldType;
      if (keyType) writeMap(writer, blockTag, keyType as typeof values, values, value, '');
      else if (field.fieldKind !== 'list') type.write(writer, tag, value, '', true);
      else if (field.packed) writePacked(writer, blockTag, values, value, '');
      else writeList(writer, tag, values, value, '');
    });
  }

  /** Calls `take` for each field that is set. */
  #visit(given: unknown, take: (member: Member, value: unknown) => void): void {
    const message = given as es.Message & Fields;
    need(message.$typeName === this.#schema.typeName && message.$unknown === undefined && depth++ < MAX_DEPTH - 1);
    for (const member of this.#members) {
      const { localName, oneof, presence, fieldKind } = member.field;
      if (this.#library.isFieldSet(message, member.field)) {
        const value = oneof ? (message[oneof.localName] as Fields).value : message[localName];
        need(value != null && (fieldKind !== 'list' || Array.isArray(value)));
        take(member, value);
      } else need(presence !== this.#library.required);
    }
    depth--;
  }
}

const UNUSUAL: ValueType = { wireType: LENGTH_PREFIXED, write: () => need(false), copy: () => need(false) };

function copyMap(map: Fields, keyType: ValueType, type: ValueType): Fields {
  const result: Fields = {};
  for (const key of Object.keys(map)) {
    need(key !== '__proto__' && String(keyType.copy(parseKey(key, keyType))) === key);
    result[key] = type.copy(map[key]);
  }
  return result;
}

function enumType({ open, value: declared }: es.DescEnum): ValueType {
  return {
    ...scalars.int32,
    copy(value) {
      need(open || Object.hasOwn(declared, value as number));
      return scalars.int32.clone(value, '');
    },
  };
}

/** Without a field, it is the type of a map's keys. */
function scalarType(name: string, field?: es.DescField): ValueType {
  const type = SCALARS[name.toLowerCase() as ScalarName];
  const isText = field === undefined || ('longAsString' in field && field.longAsString);
  const form = isText ? undefined : asBigInt;
  const copy = (value: unknown): unknown => {
    if (type === scalars.bytes) {
      need(value instanceof Uint8Array);
      return new Uint8Array(value as Uint8Array);
    }
    const result = type.clone(value, '', form);
    // Of a byte-order mark at the start of a string, versions of protobuf-es make different things.
    need(
      (field === undefined || typeof result === typeof value) &&
        (type !== scalars.string || !/^\ufeff/.test(value as string)),
    );
    return result;
  };
  return { ...type, copy };
}
