// The one emitter: `loadProto` compiles this text, and the generator prints it.

import type { EnumType, Field } from '../schema/model.js';
import type { EnumDefinition } from '../wire/enums.js';
import { emitCreate, emitDefaults } from './defaults.js';
import { type Conversion, type Layout, type Target, typesUsedBy } from './layout.js';
import { emitRead } from './read.js';
import { emitCheck, emitClone, emitWrite, oneofNames } from './send.js';
import { type Lines, paragraph, quote } from './text.js';

/** Changes whenever the form of received messages does, so that two installed versions go through bytes. */
const FORM_VERSION = 2;

const ACCEPTORS = new Map([
  ['google.protobuf.Any', 'acceptAny'],
  ['google.protobuf.ListValue', 'acceptStruct'],
  ['google.protobuf.Struct', 'acceptStruct'],
  ['google.protobuf.Timestamp', 'acceptDate'],
  ['google.protobuf.Value', 'acceptStruct'],
]);

/** The members of a `MessageDefinition`. They know `wire.ts` as `$`, and no global but `undefined`, NaN and Infinity. */
export function emitDefinition(layout: Layout, target: Target): Lines {
  const uses = typesUsedBy(layout).map(target.nameOf);
  const acceptor = ACCEPTORS.get(layout.name);
  return [
    ...paragraph('keys: [', keysOf(layout).map(quote), '],'),
    ...(target.strict ? ['strict: true,'] : []),
    `fingerprint: ${quote(fingerprintOf(layout, target))},`,
    ...(uses.length > 0 ? paragraph('uses: () => [', uses, '],') : []),
    ...(acceptor ? [`accept: $.${acceptor},`] : []),
    ...emitDefaults(layout, target),
    ...emitCreate(layout, target),
    ...emitCheck(layout, target),
    ...emitWrite(layout, target),
    ...emitRead(layout, target),
    ...emitClone(layout, target),
  ];
}

export function enumDefinitionOf({ isClosed, values }: EnumType, { enums }: Conversion): EnumDefinition<string> {
  return {
    closed: isClosed,
    numbers: enums === 'Number',
    values: Object.fromEntries(values.map(({ name, number }) => [name, number])),
  };
}

function keysOf(layout: Layout): string[] {
  const ofFields = layout.slots.flatMap(({ names, field: { oneof } }) =>
    oneof?.isSynthetic ? [...names, oneof.key] : names,
  );
  return [...new Set([...ofFields, ...layout.oneofs.flatMap((each) => oneofNames(each, layout))])];
}

function fingerprintOf({ name, slots }: Layout, { longs, enums, defaults, oneofs }: Conversion): string {
  const fields = slots.map(({ field, shape }) => [shape, ...summarize(field)]);
  const text = JSON.stringify([FORM_VERSION, longs, enums, defaults, oneofs, name, fields]);
  return hash(text, 0x0100_0193) + hash(text, 0x5bd1_e995);
}

function summarize({ key, number, type, mapKey, isGroup, presence, oneof, defaultValue }: Field): unknown[] {
  const typeName = typeof type === 'string' ? type : type.fullName;
  const shownDefault = typeof defaultValue === 'number' ? String(defaultValue) : defaultValue;
  return [key, number, typeName, mapKey, isGroup, presence, oneof?.key, shownDefault];
}

/** It tells versions of one type apart, for which loading node:crypto would cost a first call too much. */
function hash(text: string, multiplier: number): string {
  let state = multiplier;
  for (let i = 0; i < text.length; i++) {
    state = Math.imul(state ^ text.charCodeAt(i), multiplier);
    state ^= state >>> 15;
  }
  return (state >>> 0).toString(16).padStart(8, '0');
}
