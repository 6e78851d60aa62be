import { missingField, tooDeep } from '../checks.js';
import { isPackable, keyTagOf, type Layout, type Message, type Routines, type Slot } from '../layout.js';
import { truncated } from '../reader.js';
import type { Scalar } from '../scalars.js';
import { MAX_DEPTH } from '../wire.js';
import { Program, quote, readProperty } from './program.js';
import { collectionOf, copied, emptyResult, ownDefaults, presented, setEntry, setField } from './result.js';

export function generateRead(layout: Layout): Routines['read'] {
  const program = new Program();
  const required = layout.slots.filter(({ field }) => field.presence === 'required');
  const checkRequired = ({ field, label }: Slot): string =>
    `if (!seen${field.number} && !previous) throw ${program.call(missingField, quote(label))};`;
  const body = `
    if (depth > ${MAX_DEPTH}) throw ${program.call(tooDeep, quote(layout.name))};
    const result = previous ?? ${emptyResult(program, layout)};
    ${required.map(({ field }) => `let seen${field.number} = false;`).join('')}
    ${declareOneofs(program, layout)}
    fields: while (reader.position < reader.end) {
      const tag = reader.uint32();
      switch (tag) {
        ${layout.slots.map((slot) => readField(program, layout, slot)).join('')}
        default:
          if (tag === endTag && tag !== 0) { endTag = 0; break fields; }
          reader.skip(tag, depth);
      }
    }
    if (endTag !== 0) throw ${program.call(truncated)};
    ${required.map(checkRequired).join('')}
    ${ownDefaults(program, layout)}
    return result;`;
  return program.compile('read(reader, depth, endTag, previous)', body);
}

function readField(program: Program, layout: Layout, slot: Slot): string {
  const onTag = (tag: number, code: string): string => `case ${tag}: { ${code} break; }\n`;
  if (slot.shape === 'map') return onTag(slot.blockTag, readEntry(program, layout, slot));
  if (slot.shape === 'single') {
    const { key, number, presence } = slot.field;
    const value = readValue(program, slot, readProperty('result', key));
    const seen = presence === 'required' ? `seen${number} = true;` : '';
    return onTag(
      slot.valueTag,
      `${switchOneof(layout, slot)} let value; ${value} ${setField(layout, slot, 'value')} ${seen}`,
    );
  }
  const list = `const list = ${collectionOf(layout, slot)};`;
  const item = `let value; ${readValue(program, slot, 'undefined')} list.push(value);`;
  // Either encoding of a list is accepted, whichever the field declares.
  const packed = isPackable(slot.scalar) ? onTag(slot.blockTag, list + untilEnd(item)) : '';
  return onTag(slot.valueTag, list + item) + packed;
}

/** Assigns `value`. A message that comes twice is merged into the earlier one. */
function readValue(program: Program, { scalar, routines, label, endTag }: Slot, earlier: string): string {
  if (scalar) return `value = ${presented(program, scalar, label, program.call(scalar.read, 'reader', quote(label)))};`;
  const read = `value = ${program.ref(routines)}.read(reader, depth + 1, ${endTag}, ${earlier});`;
  return endTag ? read : withinLength(read);
}

function readEntry(program: Program, layout: Layout, slot: Slot): string {
  const { scalar, routines, label } = slot;
  const keyScalar = slot.keyScalar as Scalar;
  const zero = scalar
    ? presented(program, scalar, label, copied(program, scalar, program.ref(scalar.zero)))
    : `${program.ref(routines)}.read(reader, depth + 1, 0, undefined)`;
  const entry = `
    while (reader.position < reader.end) {
      const tag = reader.uint32();
      if (tag === ${keyTagOf(keyScalar)}) key = ${program.call(keyScalar.read, 'reader', quote(label))};
      else if (tag === ${slot.valueTag}) { ${readValue(program, slot, 'value')} }
      else reader.skip(tag, depth);
    }
    ${program.call(setEntry, collectionOf(layout, slot), 'key', `value ?? ${zero}`)};`;
  return `let key = ${program.ref(keyScalar.zero)}, value; ${withinLength(entry)}`;
}

function withinLength(code: string): string {
  return `{ const outerEnd = reader.enter(); ${code} reader.end = outerEnd; }`;
}

function untilEnd(code: string): string {
  return withinLength(`while (reader.position < reader.end) { ${code} }`);
}

/** The members of a field's oneof. The first one's number names the variable that holds the key of the one that is set. */
function membersWith(layout: Layout, { field: { oneof } }: Slot): Slot[] {
  return oneof === undefined || oneof.isSynthetic ? [] : layout.slots.filter(({ field }) => field.oneof === oneof);
}

function declareOneofs(program: Program, layout: Layout): string {
  const declare = (slot: Slot): string => {
    const members = membersWith(layout, slot);
    if (members[0] !== slot) return '';
    const keys = program.ref(members.map(({ field }) => field.key));
    return `let member${slot.field.number} = previous ? ${program.call(findMember, 'previous', keys)} : undefined;`;
  };
  return layout.slots.map(declare).join('');
}

function switchOneof(layout: Layout, slot: Slot): string {
  const [first] = membersWith(layout, slot);
  if (first === undefined) return '';
  const member = `member${first.field.number}`;
  const key = quote(slot.field.key);
  return `if (${member} !== undefined && ${member} !== ${key}) delete result[${member}]; ${member} = ${key};`;
}

function findMember(message: Message, keys: readonly string[]): string | undefined {
  return keys.find((key) => Object.hasOwn(message, key));
}
