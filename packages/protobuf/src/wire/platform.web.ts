import { type Bytes, decodeUtf8, encodeUtf8 } from '@switchyard/core/wire';

export function utf8Length(text: string): number {
  return encodeUtf8(text).length;
}

export function writeUtf8(text: string, _length: number, target: Bytes, offset: number): void {
  target.set(encodeUtf8(text), offset);
}

export function readUtf8(bytes: Bytes, start: number, end: number): string {
  return decodeUtf8(bytes.subarray(start, end));
}

export function isEncodingOf(text: string, bytes: Uint8Array): boolean {
  return encodeUtf8(text).every((byte, index) => byte === bytes[index]);
}

/** A page serves no reflection. A minifier drops the arguments of an empty function, and with them every descriptor. */
export function describeFile(): void {}
