export const VARINT = 0;
export const FIXED64 = 1;
export const LENGTH_PREFIXED = 2;
export const START_GROUP = 3;
export const END_GROUP = 4;
export const FIXED32 = 5;

/** How deep messages may lie within one another, in either direction. It is the limit of protobuf's C++ and Java. */
export const MAX_DEPTH = 100;

export function tagOf(fieldNumber: number, wireType: number): number {
  return fieldNumber * 8 + wireType;
}

/** The bytes that an unsigned 32-bit varint takes. */
export function varintSize(value: number): number {
  return value < 0x80 ? 1 : value < 0x4000 ? 2 : value < 0x20_0000 ? 3 : value < 0x1000_0000 ? 4 : 5;
}

/** Writes an unsigned 32-bit varint, and returns where it ends. The caller has made room. */
export function putVarint(bytes: Uint8Array, start: number, value: number): number {
  let position = start;
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) bytes[position++] = rest | 0x80;
  bytes[position] = rest;
  return position + 1;
}

/** Below this, a loop is quicker than making the view that a native copy needs. */
const MAX_LOOP_BYTES = 40;

/** Copies `source[start..end]` to `target` at `offset`. The caller has checked the bounds. */
export function putBytes(source: Uint8Array, start: number, end: number, target: Uint8Array, offset: number): void {
  const length = end - start;
  if (length <= MAX_LOOP_BYTES) for (let i = 0; i < length; i++) target[offset + i] = source[start + i] as number;
  else if (length === source.length) target.set(source, offset);
  else target.set(new Uint8Array(source.buffer, source.byteOffset + start, length), offset);
}
