// The walk over a sender's message, which checks it. Size, write and clone share it, so they refuse the same things.

import { checkList, checkObject, missingField, oneofConflict, parseMapKey, tooDeep } from '../checks.js';
import type { Layout, Slot } from '../layout.js';
import type { Scalar } from '../scalars.js';
import { MAX_DEPTH } from '../wire.js';
import { type Program, quote, readProperty } from './program.js';

/**
 * Runs `visit`'s code for each field of `message` that is to be sent. There, `given` is what the sender wrote,
 * and for a single field `value` is its checked form. Lists and maps, never empty, go on with `eachValue`.
 */
export function visitFields(program: Program, layout: Layout, visit: (slot: Slot) => string): string {
  const oneofs = [...new Set(layout.slots.map(({ field }) => field.oneof))].filter(
    (each) => each?.isSynthetic === false,
  );
  const claimOneof = ({ field: { oneof, key } }: Slot): string => {
    if (oneof === undefined || oneof.isSynthetic) return '';
    const member = `member${oneofs.indexOf(oneof)}`;
    const conflict = program.call(oneofConflict, quote(`${layout.name}.${oneof.key}`), member, quote(key));
    return `if (${member} !== undefined) throw ${conflict}; ${member} = ${quote(key)};`;
  };
  const visitField = (slot: Slot): string => `
    {
      const given = ${readProperty('message', slot.field.key)};
      if (given !== undefined && given !== null) {
        ${claimOneof(slot)}
        ${ifSent(program, slot, visit(slot))}
      } ${slot.field.presence === 'required' ? `else throw ${program.call(missingField, quote(slot.label))};` : ''}
    }`;
  return `
    if (typeof message !== 'object' || message === null || message.constructor !== Object) {
      ${program.call(checkObject, 'message', 'field')};
    }
    if (depth > ${MAX_DEPTH}) throw ${program.call(tooDeep, 'field')};
    ${layout.rewrite ? `message = ${program.call(layout.rewrite, 'message', 'depth')};` : ''}
    ${oneofs.map((_, index) => `let member${index};`).join('')}
    ${layout.slots.map(visitField).join('')}`;
}

function ifSent(program: Program, slot: Slot, body: string): string {
  const { shape, scalar, field, label } = slot;
  if (shape === 'map') {
    return `const keys = Object.keys(${program.call(checkObject, 'given', quote(label))}); if (keys.length > 0) {${body}}`;
  }
  if (shape !== 'single') return `if (${program.call(checkList, 'given', quote(label))}.length > 0) {${body}}`;
  const isSent = scalar !== undefined && field.presence === 'implicit' ? isSet(program, scalar) : 'true';
  return `const value = ${checked(program, slot, 'given')}; if (${isSent}) {${body}}`;
}

function isSet(program: Program, scalar: Scalar): string {
  return scalar.isSet ? program.call(scalar.isSet, 'value') : `value !== ${program.ref(scalar.zero)}`;
}

/** Runs `body` for each `item` of a list or map, with `value` as its checked form, and for a map the checked `key`. */
export function eachValue(program: Program, slot: Slot, body: string): string {
  const withValue = `const value = ${checked(program, slot, 'item')}; ${body}`;
  if (slot.keyScalar === undefined)
    return `for (let i = 0; i < given.length; i++) { const item = given[i]; ${withValue} }`;
  const keyType = slot.field.mapKey as string;
  const isText = keyType === 'string' || keyType.endsWith('64');
  const key = isText ? 'keys[i]' : program.call(parseMapKey, 'keys[i]', quote(keyType));
  return `
    for (let i = 0; i < keys.length; i++) {
      const key = ${program.call(slot.keyScalar.check, key, quote(`Each key of ${slot.label}`))};
      const item = given[keys[i]];
      ${withValue}
    }`;
}

/** A message is checked by its own routines. */
function checked(program: Program, slot: Slot, expression: string): string {
  return slot.scalar ? program.call(slot.scalar.check, expression, valueLabel(slot)) : expression;
}

export function valueLabel({ shape, label }: Slot): string {
  return quote(shape === 'single' ? label : `Each value of ${label}`);
}
