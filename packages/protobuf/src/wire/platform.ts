// What Node does more quickly than a browser, or does alone.

import type { Bytes } from '@switchyard/core/wire';
import type { Describe, FileDescription } from './descriptors.js';

export function utf8Length(text: string): number {
  return Buffer.byteLength(text);
}

/** `length` is the text's `utf8Length`. */
export function writeUtf8(text: string, length: number, target: Bytes, offset: number): void {
  target.write(text, offset, length, length === text.length ? 'latin1' : 'utf8');
}

/** Invalid bytes become U+FFFD. */
export function readUtf8(bytes: Bytes, start: number, end: number): string {
  return bytes.toString(undefined, start, end);
}

/** For what `readUtf8` made of the bytes: whether each U+FFFD in the text was sent as one. */
export function isEncodingOf(_text: string, bytes: Uint8Array): boolean {
  return process.getBuiltinModule('node:buffer').isUtf8(bytes);
}

/** Holds a file's descriptor, for reflection and JSON. For generated code. */
export function describeFile(imports: readonly Describe[], descriptor: string): FileDescription | undefined {
  return { descriptor, imports };
}
