// The other ways in which senders write the well-known types. Each is converted, or refused with the remedy.

import { checkObject, kindOf, wrongValue } from './checks.js';
import { type Fields, unknownKey } from './fields.js';

/** What may be sent for a `Timestamp`, besides its fields. */
export type DateInit = Date;

/** The years 1 to 9999, in milliseconds. */
const FIRST_TIME = -62_135_596_800_000;
const LAST_TIME = 253_402_300_799_999;

export function splitDate(date: Date, field: string): { seconds: string; nanos: number } {
  const time = kindOf(date) === 'Date' ? date.getTime() : Number.NaN;
  if (!(time >= FIRST_TIME && time <= LAST_TIME)) throw wrongValue(field, 'a valid date of the years 1 to 9999', date);
  const seconds = Math.floor(time / 1000);
  return { seconds: `${seconds}`, nanos: (time - seconds * 1000) * 1e6 };
}

/** Lets a Date be sent as a `Timestamp`. */
export function acceptDate(value: unknown, field: string): unknown {
  const isDate = value?.constructor !== Object && kindOf(value) === 'Date';
  return isDate ? splitDate(value as Date, field) : value;
}

/** Refuses plain data in place of a `Struct`, a `Value` or a `ListValue`, which would be sent as empty. */
export function acceptStruct(value: unknown, field: string, keys: readonly string[]): unknown {
  return withOnly(keys, value, field, 'convert plain data with toStruct() or toValue()');
}

/** Refuses a message in place of the `Any` that should hold it. */
export function acceptAny(value: unknown, field: string, keys: readonly string[]): unknown {
  return withOnly(keys, value, field, 'make an Any with packAny()');
}

function withOnly(keys: readonly string[], value: unknown, field: string, advice: string): unknown {
  const message = checkObject(value, field) as Fields;
  for (const key of Object.keys(message)) {
    // protobuf-es puts a `$typeName` in every message.
    if (!keys.includes(key) && message[key] !== undefined && key !== '$typeName') throw unknownKey(field, key, advice);
  }
  return message;
}
