// What a received message holds for the fields that were not sent.

import { isMessage } from '../schema/model.js';
import { type Conversion, inheritsDefault, isLong, type Layout, SCALARS, type Slot } from './layout.js';
import { type Lines, listing, literal, property, propertyName, quote, wire } from './text.js';

export function emitCreate({ slots }: Layout, conversion: Conversion): Lines {
  const filled = slots.filter((slot) => conversion.defaults && !slot.field.oneof && !inheritsDefault(slot));
  const entries = filled.map((slot) => `${propertyName(slot.field.key)}: ${initialValue(slot, conversion)}`);
  return listing('create: () => ({', entries, '}),');
}

function initialValue(slot: Slot, conversion: Conversion): string {
  const { type, presence } = slot.field;
  if (slot.shape !== 'single') return slot.shape === 'map' ? '{}' : '[]';
  return isMessage(type) || type === 'bytes' || presence === 'required' ? 'null' : defaultOf(slot, conversion);
}

/** Messages cannot share empty bytes. Each gets them last, and only if its field stayed unset. */
export function fillBytes({ slots }: Layout, { defaults }: Conversion): Lines {
  return slots
    .filter(({ shape, field }) => defaults && shape === 'single' && field.type === 'bytes')
    .filter(({ field }) => field.presence === 'implicit')
    .map(({ field }) => `${property('result', field.key)} ??= ${wire('noBytes')};`);
}

export function emitDefaults({ slots }: Layout, conversion: Conversion): Lines {
  const entries = slots.filter(inheritsDefault).map((slot) => {
    const key = propertyName(slot.field.key);
    const value = defaultOf(slot, conversion);
    // A call makes new bytes for each reader, or throws.
    return value.startsWith('$.') ? `get ${key}() { return ${value}; }` : `${key}: ${value}`;
  });
  return conversion.defaults && entries.length > 0 ? listing('defaults: {', entries, '},') : [];
}

/** An expression for the default of a scalar or an enum, as it is received. */
export function defaultOf({ field: { type, defaultValue }, label }: Slot, { longs, enums }: Conversion): string {
  if (typeof type !== 'string') {
    const values = type.kind === 'enum' ? type.values : [];
    const { number } = values.find(({ name }) => name === defaultValue) ?? values[0] ?? {};
    return literal(enums === 'Number' ? number : values.find((each) => each.number === number)?.name);
  }
  if (type === 'bytes') {
    if (defaultValue === undefined) return wire('noBytes');
    return wire('bytes.clone', quote(Buffer.from(defaultValue as Uint8Array).toString('base64')), label);
  }
  const zero = type === 'string' ? '' : type === 'bool' ? false : 0;
  const value = SCALARS[type].clone(defaultValue ?? zero, `The default of ${label}`);
  if (!isLong(type) || longs === 'String') return literal(value);
  if (longs === 'BigInt') return `${value}n`;
  return Number.isSafeInteger(Number(value)) ? `${value}` : wire('asNumber', `${value}n`, label);
}
