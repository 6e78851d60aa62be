import { type EnumType, type Field, isMessage, type MessageType } from '../schema/model.js';
import type { Reader } from './reader.js';
import type { Scalar } from './scalars.js';
import { END_GROUP, LENGTH_PREFIXED, START_GROUP, tagOf } from './wire.js';
import type { Writer } from './writer.js';

export type Message = Record<string, unknown>;

/** The generated functions of one message type. `field` is what errors call the message. */
export interface Routines {
  size(message: unknown, writer: Writer, depth: number, field: string): number;
  write(message: unknown, writer: Writer, depth: number, field: string): void;
  /** Reads up to the reader's end, or through `endTag` unless that is 0. A `previous` message is merged into. */
  read(reader: Reader, depth: number, endTag: number, previous: Message | null | undefined): Message;
  clone(message: unknown, depth: number, field: string): Message;
}

/** A message type as the generators see it. */
export interface Layout {
  readonly name: string;
  /** In order of their numbers. */
  readonly slots: readonly Slot[];
  readonly fillsDefaults: boolean;
  readonly namesOneofs: boolean;
  /** Replaces a message that is written in a special form before it is looked at. */
  readonly rewrite: ((message: Message, depth: number) => Message) | undefined;
}

/** One field. Its values are scalars or messages, so exactly one of `scalar` and `routines` is set. */
export interface Slot {
  readonly field: Field;
  /** What errors call it: the message type and the property. */
  readonly label: string;
  readonly shape: 'single' | 'list' | 'packed' | 'map';
  readonly scalar: Scalar | undefined;
  readonly routines: Routines | undefined;
  readonly keyScalar: Scalar | undefined;
  /** The tag before one value: for a map, the one inside an entry. */
  readonly valueTag: number;
  /** The tag before a packed list or a map's entry. */
  readonly blockTag: number;
  /** The tag after a group, or 0. */
  readonly endTag: number;
}

export interface ValueTypes {
  routinesOf(type: MessageType): Routines;
  scalarOf(type: Exclude<Field['type'], MessageType> | EnumType, verifiesUtf8: boolean): Scalar;
}

export const MAP_KEY_NUMBER = 1;
const MAP_VALUE_NUMBER = 2;

export function slotsOf(type: MessageType, types: ValueTypes): Slot[] {
  return type.fields.toSorted((a, b) => a.number - b.number).map((field) => slotOf(type, field, types));
}

function slotOf(owner: MessageType, field: Field, types: ValueTypes): Slot {
  const { type, number, mapKey, isGroup, verifiesUtf8 } = field;
  const scalar = isMessage(type) ? undefined : types.scalarOf(type, verifiesUtf8);
  const wireType = scalar?.wireType ?? (isGroup ? START_GROUP : LENGTH_PREFIXED);
  const listShape = field.prefersPacked && isPackable(scalar) ? 'packed' : 'list';
  return {
    field,
    label: field.extendee ? field.key.slice(1) : `${owner.fullName}.${field.key}`,
    shape: mapKey ? 'map' : field.isRepeated ? listShape : 'single',
    scalar,
    routines: isMessage(type) ? types.routinesOf(type) : undefined,
    keyScalar: mapKey && types.scalarOf(mapKey, verifiesUtf8),
    valueTag: tagOf(mapKey ? MAP_VALUE_NUMBER : number, wireType),
    blockTag: tagOf(number, LENGTH_PREFIXED),
    endTag: isGroup ? tagOf(number, END_GROUP) : 0,
  };
}

export function isPackable(scalar: Scalar | undefined): boolean {
  return scalar !== undefined && scalar.wireType !== LENGTH_PREFIXED;
}

export function keyTagOf(keyScalar: Scalar): number {
  return tagOf(MAP_KEY_NUMBER, keyScalar.wireType);
}
