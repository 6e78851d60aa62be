// @bufbuild/protobuf refuses some JSON that ProtoJSON allows, and misreads some times. It is given JSON without either.

import {
  type DescExtension,
  type DescField,
  type DescMessage,
  type JsonObject,
  type JsonValue,
  type Registry,
  ScalarType,
} from '@bufbuild/protobuf';
import { hasCustomJsonRepresentation, isWrapperDesc } from '@bufbuild/protobuf/wkt';
import { ANY, packedTypeOf } from './misfits.js';

type Field = DescField | DescExtension;

/** The library refuses what is deeper. */
const MAX_DEPTH = 100;
const LONGS = [ScalarType.INT64, ScalarType.UINT64, ScalarType.SINT64, ScalarType.FIXED64, ScalarType.SFIXED64];
const NUMBER = /^(-?\d{1,40})(?:\.(\d{1,40}))?(?:e([-+]?\d{1,3}))?$/i;
const DURATION = /^-?\d+(?:\.\d{1,9})?s$/;
const DAY_AND_HOUR = /^\d{4}-\d\d-\d\dT\d\d/;
const HOLDS_NULL = ['google.protobuf.Value', 'google.protobuf.NullValue'];

const fieldsByKey = new WeakMap<DescMessage, Map<string, DescField>>();

/**
 * A copy of a message's JSON that the library reads rightly. What does not fit the type is left for the library to
 * refuse. `exact` is the same JSON, in which long numbers may be strings with all their digits.
 */
export function amend(type: DescMessage, json: JsonValue, exact: JsonValue, registry: Registry, depth = 0): JsonValue {
  if (depth > MAX_DEPTH) return json;
  if (type.typeName === ANY) return amendAny(json, exact, registry, depth + 1);
  if (isWrapperDesc(type)) return amendValue(type.fields[0], json, exact, registry, depth);
  if (typeof json === 'string') checkTime(type, json);
  if (!isObject(json) || hasCustomJsonRepresentation(type)) return json;
  return mapMembers(json, exact, (key, value, exactValue) => {
    const field = fieldOf(type, key, registry);
    if (field === undefined) return value;
    // The library would count it as the oneof's choice.
    if (value === null && field.oneof && !HOLDS_NULL.includes((field.message ?? field.enum)?.typeName ?? '')) return;
    const amendOne = (one: JsonValue, exactOne: JsonValue): JsonValue =>
      amendValue(field, one, exactOne, registry, depth + 1);
    if (field.fieldKind === 'list') {
      return Array.isArray(value)
        ? value.map((item, i) => amendOne(item, (exactValue as JsonValue[])[i] ?? item))
        : value;
    }
    if (field.fieldKind !== 'map') return amendOne(value, exactValue);
    return isObject(value) ? mapMembers(value, exactValue, (_, one, exactOne) => amendOne(one, exactOne)) : value;
  });
}

function amendAny(json: JsonValue, exact: JsonValue, registry: Registry, depth: number): JsonValue {
  if (!isObject(json) || typeof json['@type'] !== 'string') return json;
  const packed = packedTypeOf(json['@type'], registry);
  if (packed === undefined) return json;
  if (!hasCustomJsonRepresentation(packed)) return amend(packed, json, exact, registry, depth);
  return mapMembers(json, exact, (key, value, exactValue) =>
    key === 'value' ? amend(packed, value, exactValue, registry, depth) : value,
  );
}

/** One value of a field, also in a list or a map. */
function amendValue(field: Field, json: JsonValue, exact: JsonValue, registry: Registry, depth: number): JsonValue {
  if (field.message !== undefined) return amend(field.message, json, exact, registry, depth);
  return typeof exact === 'string' && LONGS.includes(field.scalar as ScalarType) ? inPlainDigits(exact) : json;
}

/** An integer may be written with a point or an exponent. Any other text stays as it is. */
function inPlainDigits(text: string): string {
  const [, whole, fraction = '', exponent = '0'] = NUMBER.exec(text) ?? [];
  if (whole === undefined || whole === text || Math.abs(Number(text)) > 2 ** 64) return text;
  const digits = BigInt(whole + fraction);
  const shift = Number(exponent) - fraction.length;
  const scale = 10n ** BigInt(Math.abs(shift));
  if (shift >= 0) return String(digits * scale);
  return digits % scale === 0n ? String(digits / scale) : text;
}

/** The library takes "1s500ms" for one second, and the 30th of February for a day in March. */
function checkTime({ typeName }: DescMessage, text: string): void {
  const refuse = (problem: string): never => {
    throw new Error(`cannot decode message ${typeName} from JSON: ${problem}`);
  };
  if (typeName === 'google.protobuf.Duration' && !DURATION.test(text)) {
    refuse('write it in seconds, such as "1.5s", with at most 9 digits after the point');
  }
  const hour = typeName === 'google.protobuf.Timestamp' ? DAY_AND_HOUR.exec(text)?.[0] : undefined;
  if (hour !== undefined && !new Date(`${hour}:00Z`).toJSON()?.startsWith(hour)) {
    refuse(`${hour} is no day and hour of the calendar`);
  }
}

function fieldOf(type: DescMessage, key: string, registry: Registry): Field | undefined {
  let fields = fieldsByKey.get(type);
  if (fields === undefined) {
    fields = new Map();
    for (const field of type.fields) fields.set(field.name, field).set(field.jsonName, field);
    fieldsByKey.set(type, fields);
  }
  return fields.get(key) ?? (key.startsWith('[') ? registry.getExtension(key.slice(1, -1)) : undefined);
}

function isObject(json: JsonValue): json is JsonObject {
  return typeof json === 'object' && json !== null && !Array.isArray(json);
}

/** Undefined drops the member. */
function mapMembers(
  json: JsonObject,
  exact: JsonValue,
  map: (key: string, value: JsonValue, exactValue: JsonValue) => JsonValue | undefined,
): JsonObject {
  // Without a prototype, "__proto__" is a key like any other.
  const mapped: JsonObject = Object.create(null);
  for (const key of Object.keys(json)) {
    const value = map(key, json[key] as JsonValue, (exact as JsonObject)[key] as JsonValue);
    if (value !== undefined) mapped[key] = value;
  }
  return mapped;
}
