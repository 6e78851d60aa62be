// The TypeScript types of messages and enums. They name no global type, so that a message may be called Date or Record.

import { type Conversion, isLong, type Layout, type OneofLayout, type Slot } from '../emit/layout.js';
import { block, indent, type Lines, propertyName, quote } from '../emit/text.js';
import { type EnumType, isMessage, type MessageType } from '../schema/model.js';
import { docComment } from './comments.js';
import type { ModuleNames } from './names.js';

/** TypeScript multiplies out the oneofs of a message. Those that would take it past this are optional fields. */
const MAX_COMBINATIONS = 500;
const MAX_UNION_LINE = 100;

const LONG_TYPES = { String: 'string', Number: 'number', BigInt: 'bigint' };

export interface TypeContext extends Conversion {
  readonly names: ModuleNames;
}

/** The type of a message as it is received. */
export function receivedType(type: MessageType, layout: Layout, context: TypeContext): Lines {
  const { unions, flat, slots } = arrange(type, layout);
  const property = (slot: Slot, isOptional: boolean): Lines => [
    ...docComment(slot.field),
    `${propertyName(slot.field.key)}${isOptional ? '?' : ''}: ${receivedField(slot, context)};`,
  ];
  const fields = [
    ...slots.flatMap((slot) => property(slot, mayBeAbsent(slot, context))),
    ...(context.oneofs ? flat.map((each) => `${propertyName(each.oneof.key)}?: ${memberNames(each)};`) : []),
  ];
  const oneofs = unions.map(({ oneof, members }) => {
    const body = members.flatMap((slot) => property(slot, false));
    return [...docComment(oneof), ...block(`$.OneOf<${context.oneofs ? quote(oneof.key) : 'never'}, {`, body, '}>')];
  });
  return declare(context.names.of(type), fields, oneofs, context);
}

/** The type of what may be sent as a message. */
export function sentType(type: MessageType, layout: Layout, context: TypeContext): Lines {
  const { unions, slots } = arrange(type, layout);
  const property = (slot: Slot): Lines => {
    const { key, presence } = slot.field;
    const value = sentField(slot, context);
    const line = presence === 'required' ? `${propertyName(key)}: ${value};` : optionalProperty(key, value);
    return [...docComment(slot.field), line];
  };
  const tags = context.oneofs ? layout.oneofs : [];
  const fields = [
    ...slots.flatMap(property),
    ...tags.map((each) => optionalProperty(each.oneof.key, memberNames(each))),
  ];
  const oneofs = unions.map(({ members }) => block('$.OneOfInit<{', members.flatMap(property), '}>'));
  const name = context.names.initOf(type);
  if (type.fullName !== 'google.protobuf.Timestamp') return declare(name, fields, oneofs, context);
  return block(`${context.names.exportKeyword(name)}type ${name} = $.DateInit | {`, fields, '};');
}

export function enumType(type: EnumType, { names, enums }: TypeContext): Lines {
  const start = `${names.exportKeyword(names.of(type))}type ${names.of(type)} =`;
  const members = type.values.map(({ name, number }) => (enums === 'Number' ? `${number}` : quote(name)));
  const comments = type.values.map(docComment);
  const line = `${start} ${members.join(' | ')};`;
  if (line.length <= MAX_UNION_LINE && comments.flat().length === 0) return [line];
  const ends = (index: number): string => (index === members.length - 1 ? ';' : '');
  return [start, ...indent(members.flatMap((each, index) => [...(comments[index] ?? []), `| ${each}${ends(index)}`]))];
}

function optionalProperty(key: string, value: string): string {
  return `${propertyName(key)}?: $.${key in Object.prototype ? 'MaybeInherited' : 'Maybe'}<${value}>;`;
}

function declare(name: string, fields: Lines, oneofs: readonly Lines[], { names }: TypeContext): Lines {
  const keyword = names.exportKeyword(name);
  if (oneofs.length === 0) {
    return fields.length === 0
      ? [`${keyword}type ${name} = $.NoFields;`]
      : block(`${keyword}interface ${name} {`, fields);
  }
  const parts = [...(fields.length === 0 ? [] : [block('{', fields)]), ...oneofs];
  const ended = parts.flatMap((part, index) => part.with(-1, part.at(-1) + (index === parts.length - 1 ? ';' : ' &')));
  return [`${keyword}type ${name} =`, ...indent(ended)];
}

/** Which oneofs become unions, and the fields outside those, in the order written. */
function arrange(
  { fields }: MessageType,
  layout: Layout,
): { unions: OneofLayout[]; flat: OneofLayout[]; slots: Slot[] } {
  const unions: OneofLayout[] = [];
  let combinations = 1;
  for (const each of layout.oneofs) {
    const more = combinations * (each.members.length + 1);
    if (more > MAX_COMBINATIONS) continue;
    combinations = more;
    unions.push(each);
  }
  const slots = layout.slots.filter(({ field }) => !unions.some(({ oneof }) => oneof === field.oneof));
  // Extensions come last, by number, whichever file was loaded first.
  const placeOf = ({ field }: Slot): number => (field.extendee ? fields.length + field.number : fields.indexOf(field));
  return {
    unions,
    flat: layout.oneofs.filter((each) => !unions.includes(each)),
    slots: slots.sort((a, b) => placeOf(a) - placeOf(b)),
  };
}

function memberNames({ members }: OneofLayout): string {
  return members.map(({ field }) => quote(field.key)).join(' | ');
}

function mayBeAbsent({ field }: Slot, { defaults }: Conversion): boolean {
  return field.presence !== 'required' && (!defaults || field.oneof !== undefined);
}

function receivedField(slot: Slot, context: TypeContext): string {
  const { type, presence } = slot.field;
  const value =
    typeof type === 'string' ? scalarType(type, LONG_TYPES[context.longs], '$.Bytes') : context.names.of(type);
  if (slot.shape !== 'single') return slot.shape === 'map' ? `{ [key: string]: ${value} }` : `${value}[]`;
  return isMessage(type) && presence !== 'required' && !mayBeAbsent(slot, context) ? `${value} | null` : value;
}

function sentField(slot: Slot, context: TypeContext): string {
  const value = sentValue(slot, context);
  if (slot.shape === 'single') return value;
  if (slot.shape === 'map') return `{ readonly [key: string]: ${value} }`;
  return `readonly ${value.includes('|') ? `(${value})` : value}[]`;
}

function sentValue({ field: { type } }: Slot, { names, enums }: TypeContext): string {
  if (typeof type === 'string') return scalarType(type, '$.Int64Init', '$.BytesInit');
  if (type.kind === 'message') return names.initOf(type);
  return `${enums === 'Number' ? `keyof typeof ${names.of(type)}.values` : names.of(type)} | number`;
}

function scalarType(type: Slot['field']['type'], long: string, bytes: string): string {
  if (isLong(type)) return long;
  return type === 'bytes' ? bytes : type === 'string' ? 'string' : type === 'bool' ? 'boolean' : 'number';
}
