// JSON.parse would round a 64-bit integer that is written bare, as Go, Python and people write it.

import type { DescMessage, JsonObject, JsonValue, Registry } from '@bufbuild/protobuf';
import { ANY, packedTypeOf } from './misfits.js';

const PLAIN_DATA = /^google\.protobuf\.(?:Struct|Value|ListValue)$/;
/** Most JSON has no such number, and need not be taken apart. */
const MAY_BE_LONG = /(?<!["\d.])\d{16}|\de\+?\d+\s*(?:[,\]}]|$)/i;
const NUMBER = /^(-?(?:0|[1-9]\d{0,39}))(?:\.(\d{1,40}))?(?:e([-+]?\d+))?$/i;

/** In quotes, such an integer keeps every digit. */
export function quoteLongIntegers(text: string): string {
  if (!MAY_BE_LONG.test(text)) return text;
  let isInString = false;
  return text.replace(/\\.|"|[-+.\deE]+/g, (token) => {
    if (token === '"') isInString = !isInString;
    const integer = isInString ? undefined : longIntegerOf(token);
    return integer === undefined ? token : `"${integer}"`;
  });
}

/** An integer may be written with a point or an exponent. Nothing for one that is safe, or beyond 64 bits. */
function longIntegerOf(token: string): bigint | undefined {
  const size = Math.abs(Number(token));
  const match = size > Number.MAX_SAFE_INTEGER && size <= 2 ** 64 ? NUMBER.exec(token) : null;
  if (match === null) return undefined;
  const [, whole, fraction = '', exponent = '0'] = match;
  const digits = BigInt(whole + fraction);
  const shift = Number(exponent) - fraction.length;
  const scale = 10n ** BigInt(Math.abs(shift));
  if (shift >= 0) return digits * scale;
  return digits % scale === 0n ? digits / scale : undefined;
}

/** In a `Struct`, quotes would make text of a number. This takes each from `bare`, which is the same JSON without them. */
export function withPlainValues(type: DescMessage, quoted: JsonValue, bare: JsonValue, registry: Registry): JsonValue {
  if (PLAIN_DATA.test(type.typeName)) return bare;
  if (type.typeName === ANY) {
    const packed = packedTypeOf(String((quoted as JsonObject | null)?.['@type']), registry);
    if (packed === undefined) return quoted;
    if (packed.typeName !== ANY && !PLAIN_DATA.test(packed.typeName)) {
      return withPlainValues(packed, quoted, bare, registry);
    }
    return mapPair(quoted, bare, (key, a, b) => (key === 'value' ? withPlainValues(packed, a, b, registry) : a));
  }
  return mapPair(quoted, bare, (key, a, b) => {
    const field =
      type.fields.find(({ name, jsonName }) => key === jsonName || key === name) ??
      registry.getExtension(key.slice(1, -1));
    const inner = field?.message;
    if (inner === undefined) return a;
    if (field?.fieldKind === 'message') return withPlainValues(inner, a, b, registry);
    return mapPair(a, b, (_, itemA, itemB) => withPlainValues(inner, itemA, itemB, registry));
  });
}

/** Maps the members of two arrays or objects that have the same keys. */
function mapPair(a: JsonValue, b: JsonValue, map: (key: string, a: JsonValue, b: JsonValue) => JsonValue): JsonValue {
  if (typeof a !== 'object' || a === null) return a;
  const entries = Object.entries(a).map(([key, each]) => [key, map(key, each, (b as JsonObject)[key] as JsonValue)]);
  return Array.isArray(a) ? entries.map(([, each]) => each as JsonValue) : Object.fromEntries(entries);
}
