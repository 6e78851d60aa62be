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
