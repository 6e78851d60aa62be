// The routines that take a sender's message. They find its values in the same way, so they refuse the same things.

import { isMessage } from '../schema/model.js';
import { defaultOf, fillBytes } from './defaults.js';
import {
  formOf,
  inheritsDefault,
  keyTypeOf,
  type Layout,
  type OneofLayout,
  readProperty,
  type Slot,
  setField,
  type Target,
  valueTypeOf,
} from './layout.js';
import { block, type Lines, listing, paragraph, quote, when, wire } from './text.js';

/** What the sender wrote for a field, under any of its names. */
function given({ names, label }: Slot, { strict }: Target): string {
  const values = names.map((name) => readProperty('message', name));
  return strict && values.length > 1 ? wire('either', label, ...values) : values.join(' ?? ');
}

/** Like `given`, but a default that a received message only inherits is no value. */
function givenIfSet(slot: Slot, target: Target): string {
  if (!inheritsDefault(slot)) return given(slot, target);
  const [key, ...others] = slot.names.map((name) => readProperty('message', name));
  const own = `${wire('isSet', 'message', quote(slot.field.key))} ? ${key} : undefined`;
  if (others.length === 0) return own;
  return target.strict ? wire('either', slot.label, own, ...others) : [`(${own})`, ...others].join(' ?? ');
}

/** The properties in which a sender may put something for a oneof itself. */
export function oneofNames({ oneof }: OneofLayout, { slots }: Layout): string[] {
  const isFree = oneof.name !== oneof.key && !slots.some(({ names }) => names.includes(oneof.name));
  return isFree ? [oneof.key, oneof.name] : [oneof.key];
}

export function emitCheck(layout: Layout, target: Target): Lines {
  const required = layout.slots
    .filter(({ field }) => field.presence === 'required')
    .map((slot) => `${wire('checkRequired', given(slot, target), slot.label)};`);
  const oneofs = layout.oneofs.flatMap((each) => {
    const label = quote(`${layout.name}.${each.oneof.key}`);
    const named = oneofNames(each, layout).map((name) => readProperty('message', name));
    const keys = each.members.map(({ field }) => quote(field.key));
    const values = each.members.map((slot) => given(slot, target));
    const args = [`${label},`, `${named.join(' ?? ')},`, ...paragraph('[', keys, '],'), ...listing('[', values, '],')];
    return block('$.checkOneof(', args, ');');
  });
  const body = [...required, ...oneofs];
  return body.length === 0 ? [] : block('check(message) {', body, '},');
}

export function emitWrite({ slots }: Layout, target: Target): Lines {
  const body = slots.map((slot) => `${writeField(slot, target)};`);
  return block(body.length === 0 ? 'write() {' : 'write(message, writer) {', body, '},');
}

function writeField(slot: Slot, target: Target): string {
  const { field, label, valueTag, blockTag } = slot;
  const type = valueTypeOf(slot, target);
  const value = givenIfSet(slot, target);
  switch (slot.shape) {
    case 'single': {
      const keepsZero = field.presence !== 'implicit' && !isMessage(field.type);
      return `${type}.write(writer, ${valueTag}, ${value}, ${label}${keepsZero ? ', true' : ''})`;
    }
    case 'list':
      return wire('writeList', 'writer', valueTag, type, value, label);
    case 'packed':
      return wire('writePacked', 'writer', blockTag, type, value, label);
    case 'map':
      return wire('writeMap', 'writer', blockTag, keyTypeOf(slot), type, value, label);
  }
}

export function emitClone(layout: Layout, target: Target): Lines {
  if (layout.slots.length === 0) return ['clone() {},'];
  const body = [
    target.isTypeScript ? 'let value: unknown;' : 'let value;',
    ...layout.slots.flatMap((slot) => cloneField(slot, target)),
    ...fillBytes(layout, target),
  ];
  return block('clone(message, result) {', body, '},');
}

function cloneField(slot: Slot, target: Target): Lines {
  const isGiven = `(value = ${givenIfSet(slot, target)}) != null`;
  const clone = cloneValue(slot, target);
  const isSent = target.defaults ? undefined : sentTest(slot, `(value = ${clone})`, target);
  if (isSent === undefined) return when(isGiven, setField(slot, clone, target));
  return when(`${isGiven} && ${isSent}`, setField(slot, 'value', target));
}

function cloneValue(slot: Slot, target: Target): string {
  const type = valueTypeOf(slot, target);
  const args = ['value', slot.label, formOf(slot, target)].filter(Boolean).join(', ');
  if (slot.shape === 'single') return `${type}.clone(${args})`;
  return slot.shape === 'map' ? wire('cloneMap', keyTypeOf(slot), type, args) : wire('cloneList', type, args);
}

/** Whether a cloned value would have been written, for the fields whose zero is not. */
function sentTest(slot: Slot, value: string, target: Target): string | undefined {
  const { type, presence } = slot.field;
  if (slot.shape !== 'single') return `!$.isBlank(${value})`;
  if (presence !== 'implicit' || isMessage(type)) return undefined;
  const isComparable = type !== 'bytes' && type !== 'float' && type !== 'double';
  return isComparable ? `${value} !== ${defaultOf(slot, target)}` : `!$.isBlank(${value})`;
}
