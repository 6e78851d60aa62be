// A field that came with another wire type, or with a number that its closed enum lacks, is kept as an unknown field under a
// declared number. @bufbuild/protobuf would read it as that declared field, and so invent a value.

import { type DescExtension, type DescField, type DescMessage, type Registry, ScalarType } from '@bufbuild/protobuf';
import { BinaryReader, BinaryWriter, WireType } from '@bufbuild/protobuf/wire';

type Field = DescField | DescExtension;

const MAP_VALUE_NUMBER = 2;

/** An encoded message without those fields, at any depth. Other unknown fields stay, since they may be extensions. */
export function withoutMisfits(type: DescMessage, bytes: Uint8Array, registry: Registry): Uint8Array {
  return rewrite(bytes, (number, wireType, value) => {
    const field = type.fields.find((each) => each.number === number) ?? registry.getExtensionFor(type, number);
    if (field === undefined) return value;
    if (!fits(field, wireType)) return undefined;
    if (field.fieldKind === 'map') return entryOf(field, value, registry);
    return wireType === wireTypeOf(field) ? fittingValue(field, value, registry) : value;
  });
}

function entryOf(field: Field, entry: Uint8Array, registry: Registry): Uint8Array | undefined {
  let isRefused = false;
  const rewritten = rewrite(entry, (number, wireType, value) => {
    if (number !== MAP_VALUE_NUMBER || wireType !== wireTypeOf(field)) return value;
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
  switch (field.scalar) {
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

/** Puts each field's value, without its length, through `change`. Undefined drops the field. */
function rewrite(
  bytes: Uint8Array,
  change: (number: number, wireType: WireType, value: Uint8Array) => Uint8Array | undefined,
): Uint8Array {
  const reader = new BinaryReader(bytes);
  const writer = new BinaryWriter();
  while (reader.pos < reader.len) {
    const [number, wireType] = reader.tag();
    // The value of a group includes its closing tag.
    if (wireType === WireType.EndGroup) return writer.tag(number, wireType).finish();
    const hasLength = wireType === WireType.LengthDelimited;
    const value = change(number, wireType, hasLength ? reader.bytes() : reader.skip(wireType, number));
    if (value !== undefined) writer.tag(number, wireType)[hasLength ? 'bytes' : 'raw'](value);
  }
  return writer.finish();
}
