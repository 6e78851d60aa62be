// Random messages, made from buf's descriptors and so independently of the code under test.

import { type DescField, type DescMessage, type JsonValue, ScalarType } from '@bufbuild/protobuf';
import { FeatureSet_FieldPresence as Presence } from '@bufbuild/protobuf/wkt';
import fc from 'fast-check';

type Message = Record<string, unknown>;

/** Varints change length, and numbers lose digits, next to powers of two. */
function integer(bits: bigint, isSigned: boolean): fc.Arbitrary<bigint> {
  const wrap = (value: bigint) => (isSigned ? BigInt.asIntN : BigInt.asUintN)(Number(bits), value);
  const edge = fc
    .tuple(fc.bigInt(0n, bits), fc.bigInt(-1n, 1n), fc.constantFrom(1n, -1n))
    .map(([power, offset, sign]) => sign * 2n ** power + offset);
  return fc.oneof(edge, fc.bigInt(0n, 2n ** bits - 1n)).map(wrap);
}

function scalar(type: ScalarType): fc.Arbitrary<unknown> {
  const name = ScalarType[type];
  const isSigned = /^(INT|S)/.test(name);
  if (name.endsWith('32')) return integer(32n, isSigned).map(Number);
  if (name.endsWith('64')) return integer(64n, isSigned).map(String);
  if (type === ScalarType.BOOL) return fc.boolean();
  if (type === ScalarType.BYTES) return fc.uint8Array({ maxLength: 40 }).map((bytes) => Buffer.from(bytes));
  if (type === ScalarType.STRING) {
    const latin1 = fc.string({ unit: fc.constantFrom('a', 'é', 'ÿ') });
    return fc.oneof(fc.string({ maxLength: 140, size: 'max' }), fc.string({ unit: 'binary' }), latin1);
  }
  return type === ScalarType.FLOAT ? fc.float() : fc.double();
}

/** proto-loader names a group after its type, where protoc makes it all lower case. */
function keyOf({ localName, message, delimitedEncoding }: DescField & { delimitedEncoding?: boolean }): string {
  const isGroup = delimitedEncoding && message?.name.toLowerCase() === localName;
  return isGroup ? message.name.replace(/./, (first) => first.toLowerCase()) : localName;
}

function fieldValue(field: DescField, depth: number): fc.Arbitrary<unknown> {
  const value = field.message
    ? messageOf(field.message, depth + 1)
    : field.enum
      ? fc.constantFrom(...field.enum.values.map(({ name }) => name))
      : scalar(field.scalar as ScalarType);
  if (field.fieldKind === 'list') return fc.array(value, { maxLength: 3 });
  if (field.fieldKind !== 'map') return value;
  const keys = scalar(field.mapKey).map(String);
  return fc.dictionary(
    keys.filter((key) => !(key in Object.prototype)),
    value,
    { maxKeys: 3, noNullPrototype: true },
  );
}

/** A valid message in the form that `loadProto` takes. */
export function messageOf(type: DescMessage, depth = 0): fc.Arbitrary<Message> {
  const members = type.members.map((member) => {
    const fields = (member.kind === 'oneof' ? member.fields : [member]).filter((field) => depth < 2 || !field.message);
    const choices = fields.map((field) => fieldValue(field, depth).map((value) => ({ [keyOf(field)]: value })));
    const isRequired = member.kind === 'field' && member.presence === Presence.LEGACY_REQUIRED;
    return fc.oneof(...choices, ...(isRequired ? [] : [fc.constant({})]));
  });
  return fc.tuple(...members).map((parts) => Object.assign({}, ...parts));
}

/** The same message in canonical JSON, which protobuf-es reads. */
export function toCanonicalJson(type: DescMessage, message: Message): JsonValue {
  const present = type.fields.filter((field) => keyOf(field) in message);
  return Object.fromEntries(present.map((field) => [field.name, fieldToJson(field, message[keyOf(field)])]));
}

function fieldToJson(field: DescField, given: unknown): JsonValue {
  const convert = (value: unknown): JsonValue => {
    if (field.message) return toCanonicalJson(field.message, value as Message);
    if (Buffer.isBuffer(value)) return value.toString('base64');
    return typeof value === 'number' && !Number.isFinite(value) ? String(value) : (value as JsonValue);
  };
  if (field.fieldKind === 'list') return (given as unknown[]).map(convert);
  if (field.fieldKind !== 'map') return convert(given);
  return Object.fromEntries(Object.entries(given as Message).map(([key, value]) => [key, convert(value)]));
}
