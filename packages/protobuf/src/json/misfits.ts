// A field that came with another wire type, or with a number that its closed enum lacks, is kept as an unknown field under a
// declared number. @bufbuild/protobuf would read it as that declared field, and so invent a value.

import {
  type DescExtension,
  type DescField,
  type DescMessage,
  fromBinary,
  type Registry,
  ScalarType,
} from '@bufbuild/protobuf';
import { BinaryReader, BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import { AnySchema } from '@bufbuild/protobuf/wkt';

type Field = DescField | DescExtension;

export const ANY = 'google.protobuf.Any';
/** The numbers of the two fields of a map's entry, and of an `Any`. */
const KEY_NUMBER = 1;
const VALUE_NUMBER = 2;

/** An encoded message without those fields, at any depth. Other unknown fields stay, since they may be extensions. */
export function withoutMisfits(type: DescMessage, bytes: Uint8Array, registry: Registry): Uint8Array {
  const fitting = rewrite(bytes, (number, wireType, value) => {
    const field = type.fields.find((each) => each.number === number) ?? registry.getExtensionFor(type, number);
    if (field === undefined) return value;
    if (!fits(field, wireType)) return undefined;
    if (field.fieldKind === 'map') return entryOf(field, value, registry);
    return wireType === wireTypeOf(field) ? fittingValue(field, value, registry) : value;
  });
  const packed = type.typeName === ANY ? packedTypeOf(fromBinary(AnySchema, fitting).typeUrl, registry) : undefined;
  if (packed === undefined) return fitting;
  return rewrite(fitting, (number, _, value) =>
    number === VALUE_NUMBER ? withoutMisfits(packed, value, registry) : value,
  );
}

export function packedTypeOf(typeUrl: string, registry: Registry): DescMessage | undefined {
  return typeUrl === '' ? undefined : registry.getMessage(typeUrl.slice(typeUrl.lastIndexOf('/') + 1));
}

function entryOf(field: Field & { fieldKind: 'map' }, entry: Uint8Array, registry: Registry): Uint8Array | undefined {
  let isRefused = false;
  const rewritten = rewrite(entry, (number, wireType, value) => {
    if (number === KEY_NUMBER && wireType === scalarWireType(field.mapKey)) return value;
    if (number !== VALUE_NUMBER || wireType !== wireTypeOf(field)) return undefined;
    const kept = fittingValue(field, value, registry);
    isRefused = kept === undefined;
    return kept;
  });
  return isRefused ? undefined : rewritten;
}

function fittingValue(field: Field, value: Uint8Array, registry: Registry): Uint8Array | undefined {
  if (field.message !== undefined) return withoutMisfits(field.message, value, registry);
  if (field.enum === undefined || field.enum.open) return value;
  return new BinaryReader(value).int32() in field.enum.value ? value : undefined;
}

function fits(field: Field, wireType: WireType): boolean {
  const isPackable = field.fieldKind === 'list' && field.message === undefined;
  if (field.fieldKind === 'map') return wireType === WireType.LengthDelimited;
  return wireType === wireTypeOf(field) || (isPackable && wireType === WireType.LengthDelimited);
}

/** That of one value, also in a list or a map. */
function wireTypeOf(field: Field): WireType {
  if (field.message !== undefined) return field.delimitedEncoding ? WireType.StartGroup : WireType.LengthDelimited;
  return scalarWireType(field.scalar);
}

/** An enum has no scalar type. */
function scalarWireType(type: ScalarType | undefined): WireType {
  switch (type) {
    case ScalarType.STRING:
    case ScalarType.BYTES:
      return WireType.LengthDelimited;
    case ScalarType.DOUBLE:
    case ScalarType.FIXED64:
    case ScalarType.SFIXED64:
      return WireType.Bit64;
    case ScalarType.FLOAT:
    case ScalarType.FIXED32:
    case ScalarType.SFIXED32:
      return WireType.Bit32;
    default:
      return WireType.Varint;
  }
}

/** Puts each field's value, without its length, through `change`. Undefined drops the field. Copies only if one changes. */
function rewrite(
  bytes: Uint8Array,
  change: (number: number, wireType: WireType, value: Uint8Array) => Uint8Array | undefined,
): Uint8Array {
  const reader = new BinaryReader(bytes);
  let writer: BinaryWriter | undefined;
  while (reader.pos < reader.len) {
    const start = reader.pos;
    const [number, wireType] = reader.tag();
    // The value of a group includes its closing tag.
    if (wireType === WireType.EndGroup) return writer?.raw(bytes.subarray(start)).finish() ?? bytes;
    const hasLength = wireType === WireType.LengthDelimited;
    const given = hasLength ? reader.bytes() : reader.skip(wireType, number);
    const value = change(number, wireType, given);
    if (value !== given) writer ??= new BinaryWriter().raw(bytes.subarray(0, start));
    if (value !== undefined) writer?.tag(number, wireType)[hasLength ? 'bytes' : 'raw'](value);
  }
  return writer?.finish() ?? bytes;
}
