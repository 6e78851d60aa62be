/** Each message follows a flag byte, 1 if it is compressed, and its length as a big-endian 32-bit number. */
export const PREFIX_BYTES = 5;

export function writePrefix(bytes: Uint8Array, offset: number, isCompressed: boolean, size: number): void {
  bytes[offset] = isCompressed ? 1 : 0;
  writeUint32(bytes, offset + 1, size);
}

/** Unlike Buffer's methods, these two leave the bounds to the caller. */
export function writeUint32(bytes: Uint8Array, offset: number, value: number): void {
  bytes[offset] = value >>> 24;
  bytes[offset + 1] = value >>> 16;
  bytes[offset + 2] = value >>> 8;
  bytes[offset + 3] = value;
}

export function readUint32(bytes: Uint8Array, offset: number): number {
  const high = ((bytes[offset] as number) << 24) | ((bytes[offset + 1] as number) << 16);
  return (high | ((bytes[offset + 2] as number) << 8) | (bytes[offset + 3] as number)) >>> 0;
}
