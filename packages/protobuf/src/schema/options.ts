// Gives options as they were written the types that their declarations give them.

import type { SourceFile } from '../source/graph.js';
import { floatOf, integerOf, type Literal } from '../source/literals.js';
import { type Entry, type EntryValue, isCustom } from '../source/option-syntax.js';
import { readable } from '../source/text.js';
import { type EnumType, type Field, isMessage, type MessageType, type ScalarName, type Schema } from './model.js';
import { encodePlain, entryTypeOf, type Plain, propertyOf, setOwn, zeroOf } from './plain-codec.js';
import { lookUp, visibleFrom } from './scopes.js';

export interface Interpreted {
  /** Without those that are declared with `retention = RETENTION_SOURCE`. */
  readonly options: Plain;
  /** Those that no loaded file declares, or whose values do not suit their types. proto-loader lets both pass. */
  readonly unread: readonly Entry[];
}

const BOOLEANS = new Map([
  ...['true', 'True', 't', '1'].map((word) => [word, true] as const),
  ...['false', 'False', 'f', '0'].map((word) => [word, false] as const),
]);

/** Reads the options in one file. */
export class OptionReader {
  readonly #schema: Schema;
  readonly #visible: ReadonlySet<SourceFile>;
  readonly #types = new Map<MessageType, MessageType>();

  constructor(schema: Schema, file: SourceFile) {
    this.#schema = schema;
    this.#visible = visibleFrom(file, 'options');
  }

  /** A standard type of options, with the custom options that this file can name. */
  extended(standard: MessageType): MessageType {
    const known = this.#types.get(standard);
    if (known !== undefined) return known;
    // The schema's own descriptor.proto may be older or newer than the built-in one.
    const own = (this.#schema.types.get(standard.fullName) as Partial<MessageType> | undefined)?.fields ?? [];
    const missing = standard.fields.filter((field) => !own.some(({ number }) => number === field.number));
    const custom = [...this.#schema.extensions.values()].filter((field) => this.#canExtend(field, standard));
    const type = { ...standard, fields: [...own.filter((field) => !field.extendee), ...missing, ...custom] };
    this.#types.set(standard, type);
    return type;
  }

  /** `scope` is the one that the declaration with these options is in. */
  read(type: MessageType, written: readonly Entry[], scope: string): Interpreted {
    const options: Plain = {};
    // Each is tried by itself first, so that a bad one leaves no part of itself behind.
    const unread = written.filter(
      (entry) => !(this.#set({}, type, entry, scope) && this.#set(options, type, entry, scope)),
    );
    return { options, unread };
  }

  #set(message: Plain, type: MessageType, entry: Entry, scope: string): boolean {
    if (type.fullName === 'google.protobuf.Any' && entry.name.includes('/')) return this.#pack(message, entry, scope);
    const field = isCustom(entry)
      ? this.#extension(type, entry.name.slice(1, -1), scope)
      : fieldNamed(type, entry.name);
    if (field === undefined) return false;
    if (field.options.retention === 'RETENTION_SOURCE') return true;
    for (const rival of field.oneof ? type.fields : []) {
      if (rival.oneof === field.oneof && rival !== field) delete message[propertyOf(rival)];
    }
    const property = propertyOf(field);
    return entry.values.every((written) => {
      const previous = Object.hasOwn(message, property) ? message[property] : undefined;
      const value = this.#added(previous, type, field, written, scope);
      setOwn(message, property, value);
      return value !== undefined;
    });
  }

  /** What a field holds once one more value is written for it. */
  #added(previous: unknown, owner: MessageType, field: Field, written: EntryValue, scope: string): unknown {
    if (!field.mapKey && !field.isRepeated) return this.#value(field.type, written, scope, previous as Plain);
    const item = this.#value(field.mapKey ? entryTypeOf(field, owner) : field.type, written, scope);
    if (item === undefined) return undefined;
    if (!field.mapKey) return [...((previous ?? []) as unknown[]), item];
    const { key = zeroOf(field.mapKey), value = zeroOf(field.type) } = item as Plain;
    return { ...(previous as Plain), [key instanceof Buffer ? readable(key) : String(key)]: value };
  }

  #value(type: Field['type'], written: EntryValue, scope: string, message: Plain = {}): unknown {
    if (!Array.isArray(written)) return isMessage(type) ? undefined : scalarOf(type, written);
    return isMessage(type) && written.every((entry) => this.#set(message, type, entry, scope)) ? message : undefined;
  }

  #pack(any: Plain, { name, values: [written] }: Entry, scope: string): boolean {
    const url = name.slice(1, -1);
    const type = this.#schema.types.get(url.slice(url.lastIndexOf('/') + 1));
    if (type?.kind !== 'message' || written === undefined) return false;
    const content = this.#value(type, written, scope);
    if (content !== undefined) Object.assign(any, { type_url: url, value: encodePlain(type, content as Plain) });
    return content !== undefined;
  }

  /** Within braces, protoc looks for an extension from the scope of the message that is extended. */
  #extension(type: MessageType, name: string, scope: string): Field | undefined {
    const find = (fullName: string): Field | undefined => {
      const field = this.#schema.extensions.get(fullName);
      return field && this.#canExtend(field, type) ? field : undefined;
    };
    return lookUp(name, scope, find) ?? lookUp(name, type.fullName, find);
  }

  #canExtend({ extendee, file }: Field, type: MessageType): boolean {
    return this.#visible.has(file) && extendee?.fullName === type.fullName;
  }
}

/** A group also goes by the name of its type. */
function fieldNamed({ fields }: MessageType, name: string): Field | undefined {
  return (
    fields.find((field) => field.name === name && !field.extendee) ??
    fields.find((field) => field.isGroup && (field.type as MessageType).name === name && !field.extendee)
  );
}

/** A string stays bytes, which need not be UTF-8. */
function scalarOf(type: ScalarName | EnumType, literal: Literal): unknown {
  if (type === 'string' || type === 'bytes') return typeof literal === 'string' ? undefined : literal;
  if (type === 'float' || type === 'double') return floatOf(literal);
  if (type === 'bool') return BOOLEANS.get(literal as string);
  if (typeof type === 'string') return integerOf(literal, type)?.toString();
  const number = integerOf(literal, 'int32');
  return number === undefined ? type.values.find(({ name }) => name === literal)?.name : Number(number);
}
