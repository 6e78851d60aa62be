import {
  type EnumType,
  type Field,
  isMessage,
  type MessageType,
  type Oneof,
  type ScalarName,
} from '../schema/model.js';
import { LENGTH_PREFIXED, START_GROUP, tagOf, VARINT } from '../wire/format.js';
import * as scalars from '../wire/scalars.js';
import { property, quote, wire } from './text.js';

/** What messages look like to the application. */
export interface Conversion {
  readonly longs: 'String' | 'Number' | 'BigInt';
  readonly enums: 'String' | 'Number';
  readonly defaults: boolean;
  readonly oneofs: boolean;
  readonly strict: boolean;
}

export const DEFAULT_CONVERSION: Conversion = {
  longs: 'String',
  enums: 'String',
  defaults: true,
  oneofs: true,
  strict: false,
};

export const SCALARS: Readonly<Record<ScalarName, scalars.FieldType>> = scalars;

/** Where the code will stand. */
export interface Target extends Conversion {
  readonly isTypeScript: boolean;
  /** The variable that holds a message type or an enum. */
  nameOf(type: MessageType | EnumType): string;
}

/** A message type as the emitters see it. */
export interface Layout {
  readonly name: string;
  /** In order of their numbers. */
  readonly slots: readonly Slot[];
  /** Not those made for proto3's `optional`. */
  readonly oneofs: readonly OneofLayout[];
}

export interface OneofLayout {
  readonly oneof: Oneof;
  readonly members: readonly Slot[];
}

/** One field. */
export interface Slot {
  readonly field: Field;
  /** The properties in which a sender may put it: its key, then its declared and JSON names. */
  readonly names: readonly string[];
  /** What errors call it, quoted. */
  readonly label: string;
  readonly shape: 'single' | 'list' | 'packed' | 'map';
  /** The tag before one value. */
  readonly valueTag: number;
  /** The tag before a packed list or a map's entry. */
  readonly blockTag: number;
  readonly isPackable: boolean;
}

export function layoutOf({ fullName }: MessageType, fields: readonly Field[]): Layout {
  const taken = new Set(fields.flatMap(({ key, oneof }) => [key, oneof?.key]));
  const claim = (name: string): boolean => !taken.has(name) && Boolean(taken.add(name));
  const slots = fields
    .toSorted((a, b) => a.number - b.number)
    .map((field) => slotOf(fullName, field, [field.key, ...otherNamesOf(field).filter(claim)]));
  const oneofs = [...new Set(slots.flatMap(({ field: { oneof } }) => (oneof?.isSynthetic === false ? [oneof] : [])))];
  return {
    name: fullName,
    slots,
    oneofs: oneofs.map((oneof) => ({ oneof, members: slots.filter(({ field }) => field.oneof === oneof) })),
  };
}

function otherNamesOf({ name, jsonName, fullName, extendee }: Field): string[] {
  return extendee ? [`.${fullName}`, `[${fullName}]`] : [name, jsonName];
}

function slotOf(owner: string, field: Field, names: readonly string[]): Slot {
  const { number, mapKey, isRepeated, prefersPacked } = field;
  const wireType = wireTypeOf(field);
  const isPackable = wireType !== LENGTH_PREFIXED && wireType !== START_GROUP;
  const listShape = prefersPacked && isPackable ? 'packed' : 'list';
  return {
    field,
    names,
    label: quote(field.extendee ? field.key.slice(1) : `${owner}.${field.key}`),
    shape: mapKey ? 'map' : isRepeated ? listShape : 'single',
    valueTag: tagOf(number, wireType),
    blockTag: tagOf(number, LENGTH_PREFIXED),
    isPackable,
  };
}

function wireTypeOf({ type, isGroup }: Field): number {
  if (typeof type === 'string') return SCALARS[type].wireType;
  if (type.kind === 'enum') return VARINT;
  return isGroup ? START_GROUP : LENGTH_PREFIXED;
}

/** Whether a received message has the field's default in its prototype, so that an own property means "set". */
export function inheritsDefault({ shape, field }: Slot): boolean {
  return shape === 'single' && field.presence === 'explicit' && field.oneof === undefined && !isMessage(field.type);
}

export function isLong(type: Field['type']): boolean {
  return typeof type === 'string' && type.endsWith('64');
}

export function typesUsedBy({ slots }: Layout): (MessageType | EnumType)[] {
  return [...new Set(slots.flatMap(({ field: { type } }) => (typeof type === 'string' ? [] : [type])))];
}

/** The `FieldType` of a field's values. */
export function valueTypeOf({ field }: Slot, target: Target): string {
  return typeof field.type === 'string' ? scalarOf(field.type, field) : `${target.nameOf(field.type)}.field`;
}

export function keyTypeOf({ field }: Slot): string {
  return scalarOf(field.mapKey as ScalarName, field);
}

function scalarOf(name: ScalarName, { verifiesUtf8 }: Field): string {
  return name === 'string' && !verifiesUtf8 ? '$.lenientString' : `$.${name}`;
}

/** The `LongForm` of a field, unless it needs none. */
export function formOf({ field }: Slot, { longs }: Conversion): string | undefined {
  return isLong(field.type) && longs !== 'String' ? `$.as${longs}` : undefined;
}

export function readProperty(object: string, key: string): string {
  return key in Object.prototype ? wire('own', object, quote(key)) : property(object, key);
}

/** Sets a field of the received message, and names it as its oneof's member. */
export function setField({ field: { key, oneof } }: Slot, value: string, { oneofs }: Conversion): string[] {
  return [setResult(key, value), ...(oneof && oneofs ? [setResult(oneof.key, quote(key))] : [])];
}

function setResult(key: string, value: string): string {
  return key === '__proto__'
    ? `${wire('setOwn', 'result', quote(key), value)};`
    : `${property('result', key)} = ${value};`;
}
