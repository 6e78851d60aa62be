// Between the well-known types and JavaScript's own values. They suit messages of any options, generated or loaded.

import { splitDate } from './accept.js';
import { checkBytes, checkObject, kindOf, quoted, tooDeep, wrongValue } from './checks.js';
import { type Fields, setOwn } from './fields.js';
import { MAX_DEPTH } from './format.js';
import { checkInt64, type Int64Init } from './int64.js';
import type { ProtoMessage } from './message-codec.js';
import type { Bytes, BytesInit, Maybe } from './message-types.js';

/** The fields of a `Timestamp` or a `Duration`. */
export interface TimeFields {
  readonly seconds?: Maybe<Int64Init>;
  readonly nanos?: Maybe<number>;
}

/** What JSON can hold. */
export type JsonValue = null | boolean | number | string | JsonValue[] | { [key: string]: JsonValue };

/** A `Value`, ready to be sent. */
export type ValueMessage =
  | { nullValue: 'NULL_VALUE' }
  | { boolValue: boolean }
  | { numberValue: number }
  | { stringValue: string }
  | { listValue: { values: ValueMessage[] } }
  | { structValue: StructMessage };

/** A `Struct`, ready to be sent. */
export interface StructMessage {
  fields: { [key: string]: ValueMessage };
}

/** The fields of a `Value`. */
export interface ValueFields {
  readonly nullValue?: unknown;
  readonly boolValue?: Maybe<boolean>;
  readonly numberValue?: Maybe<number>;
  readonly stringValue?: Maybe<string>;
  readonly listValue?: Maybe<{ readonly values?: Maybe<readonly ValueFields[]> }>;
  readonly structValue?: Maybe<StructFields>;
}

/** The fields of a `Struct`. */
export interface StructFields {
  readonly fields?: Maybe<{ readonly [key: string]: ValueFields }>;
}

/** The fields of an `Any`. */
export interface AnyFields {
  readonly type_url?: Maybe<string>;
  readonly value?: Maybe<BytesInit>;
}

/** Ten thousand years. */
const MAX_DURATION_MS = 315_576_000_000_000;

/** The `Timestamp` of a date. A field takes the date itself too. */
export function toTimestamp(date: Date): { seconds: string; nanos: number } {
  return splitDate(date, 'The date of a Timestamp');
}

/** The date of a `Timestamp`, without what is finer than a millisecond. A field that is not set gives undefined. */
export function fromTimestamp(timestamp: TimeFields): Date;
export function fromTimestamp(timestamp: Maybe<TimeFields>): Date | undefined;
export function fromTimestamp(timestamp: Maybe<TimeFields>): Date | undefined {
  if (timestamp == null) return undefined;
  const seconds = secondsOf(timestamp, 'Timestamp');
  const date = new Date(seconds * 1000 + Math.floor((timestamp.nanos ?? 0) / 1e6));
  if (Number.isNaN(date.getTime())) throw wrongValue('Timestamp.seconds', 'within the range of a Date', seconds);
  return date;
}

/** The `Duration` of some milliseconds, which may be fractional or negative. */
export function toDuration(milliseconds: number): { seconds: string; nanos: number } {
  if (typeof milliseconds !== 'number' || !(Math.abs(milliseconds) <= MAX_DURATION_MS)) {
    throw wrongValue('A Duration', 'a number of milliseconds within 10,000 years', milliseconds);
  }
  const rest = milliseconds % 1000;
  const nanos = Math.round(rest * 1e6);
  // Rounding may make a whole second. Adding zero turns -0 into 0.
  return { seconds: `${Math.round((milliseconds - rest) / 1000) + Math.trunc(nanos / 1e9)}`, nanos: (nanos % 1e9) + 0 };
}

/** The milliseconds of a `Duration`. A field that is not set gives undefined. */
export function fromDuration(duration: TimeFields): number;
export function fromDuration(duration: Maybe<TimeFields>): number | undefined;
export function fromDuration(duration: Maybe<TimeFields>): number | undefined {
  return duration == null ? undefined : secondsOf(duration, 'Duration') * 1000 + (duration.nanos ?? 0) / 1e6;
}

function secondsOf(time: TimeFields, name: string): number {
  checkObject(time, `A ${name}`);
  return Number(checkInt64(time.seconds ?? 0, `${name}.seconds`));
}

/** The `Struct` of a plain object. Undefined properties are left out, and what JSON cannot hold is refused. */
export function toStruct(data: object): StructMessage {
  return structOf(checkObject(data, 'The data of a Struct'), 'data', 0);
}

/** The `Value` of anything that JSON can hold. */
export function toValue(data: unknown): ValueMessage {
  return valueMessageOf(data, 'data', 0);
}

function structOf(data: object, path: string, depth: number): StructMessage {
  const fields = {};
  for (const [key, each] of Object.entries(data)) {
    if (each !== undefined) setOwn(fields, key, valueMessageOf(each, `${path}[${quoted(key)}]`, depth + 1));
  }
  return { fields };
}

function valueMessageOf(data: unknown, path: string, depth: number): ValueMessage {
  if (depth > MAX_DEPTH) throw tooDeep('The data of a Struct or a Value');
  if (data === null) return { nullValue: 'NULL_VALUE' };
  if (typeof data === 'boolean') return { boolValue: data };
  if (typeof data === 'string') return { stringValue: data };
  if (Number.isFinite(data)) return { numberValue: data as number };
  if (kindOf(data) === 'Object') return { structValue: structOf(data as object, path, depth) };
  if (!Array.isArray(data)) throw wrongValue(path, 'something that JSON can hold', data);
  const values = Array.from(data, (each, index) => valueMessageOf(each, `${path}[${index}]`, depth + 1));
  return { listValue: { values } };
}

/** The plain object of a `Struct`. A field that is not set gives undefined. */
export function fromStruct(struct: StructFields): { [key: string]: JsonValue };
export function fromStruct(struct: Maybe<StructFields>): { [key: string]: JsonValue } | undefined;
export function fromStruct(struct: Maybe<StructFields>): Fields | undefined {
  if (struct == null) return undefined;
  return Object.fromEntries(Object.entries(struct.fields ?? {}).map(([key, value]) => [key, fromValue(value)]));
}

/** The plain data of a `Value`. A field that is not set gives undefined. */
export function fromValue(value: ValueFields): JsonValue;
export function fromValue(value: Maybe<ValueFields>): JsonValue | undefined;
export function fromValue(value: Maybe<ValueFields>): JsonValue | undefined {
  if (value == null) return undefined;
  if (value.listValue != null) return (value.listValue.values ?? []).map((each) => fromValue(each));
  return fromStruct(value.structValue) ?? value.stringValue ?? value.numberValue ?? value.boolValue ?? null;
}

/** An `Any` that holds a message. */
export function packAny<Input>(
  type: ProtoMessage<Input, unknown>,
  message: NoInfer<Input>,
): { type_url: string; value: Bytes } {
  return { type_url: `type.googleapis.com/${typeNameOf(type, 'packAny')}`, value: type.encode(message) };
}

/** The message in an `Any`, or undefined if the `Any` is not set or holds another type. */
export function unpackAny<Output>(type: ProtoMessage<never, Output>, any: Maybe<AnyFields>): Output | undefined {
  if (typeNameOf(type, 'unpackAny') !== any?.type_url?.split('/').at(-1)) return undefined;
  return type.decode(checkBytes(any?.value ?? '', 'Any.value'));
}

/** @internal */
export function typeNameOf(type: { readonly typeName: string }, caller: string): string {
  if (typeof type?.typeName === 'string' && 'encode' in type) return type.typeName;
  throw wrongValue(`The first argument of ${caller}()`, 'a message type, generated or from proto.message()', type);
}
