import { writeUint32 } from '@switchyard/core/internal';

/** Each message follows a flag byte, 1 if it is compressed, and its length as a big-endian 32-bit number. */
export const PREFIX_BYTES = 5;

/** Writes the five bytes that go before a message: the flag for compression, then the size. */
export function writePrefix(bytes: Uint8Array, offset: number, isCompressed: boolean, size: number): void {
  bytes[offset] = isCompressed ? 1 : 0;
  writeUint32(bytes, offset + 1, size);
}
