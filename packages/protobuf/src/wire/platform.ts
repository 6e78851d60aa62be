// All that differs between Node and a browser. Where there is a Buffer, it is quicker, and bytes arrive as one.

import { allocate } from '@switchyard/core/internal';

export { printable } from '@switchyard/core/internal';

/** The value of a `bytes` field: a Buffer on Node, and a plain Uint8Array where there is no Buffer. */
export type Bytes = Buffer;

const NodeBuffer: typeof Buffer | undefined = /* @__PURE__ */ Reflect.get(globalThis, 'Buffer');
const encoder = /* @__PURE__ */ new TextEncoder();
const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true });

/** Memory that the application may keep and transfer, with stale contents. */
export function ownBytes(size: number): Bytes {
  return NodeBuffer ? allocate(size) : (new Uint8Array(size) as Bytes);
}

/** Memory that may be cut from a pool, with stale contents. */
export function pooledBytes(size: number): Bytes {
  return NodeBuffer ? NodeBuffer.allocUnsafe(size) : ownBytes(size);
}

/** The same memory, as `Bytes`. */
export function asBytes(bytes: Uint8Array): Bytes {
  if (NodeBuffer === undefined || bytes instanceof NodeBuffer) return bytes as Bytes;
  return NodeBuffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function utf8Length(text: string): number {
  return NodeBuffer ? NodeBuffer.byteLength(text) : encoder.encode(text).length;
}

/** `length` is the text's `utf8Length`. */
export function writeUtf8(text: string, length: number, target: Bytes, offset: number): void {
  if (NodeBuffer) target.write(text, offset, length, length === text.length ? 'latin1' : 'utf8');
  else encoder.encodeInto(text, target.subarray(offset, offset + length));
}

/** Invalid bytes become U+FFFD. */
export function readUtf8(bytes: Bytes, start: number, end: number): string {
  return NodeBuffer ? bytes.toString(undefined, start, end) : decoder.decode(bytes.subarray(start, end));
}

export function isUtf8(bytes: Uint8Array): boolean {
  return encoder.encode(decoder.decode(bytes)).every((byte, index) => byte === bytes[index]);
}

/** Takes both alphabets, with or without padding. */
export function fromBase64(text: string): Uint8Array {
  if (NodeBuffer) return NodeBuffer.from(text, 'base64');
  const standard = text.replaceAll('-', '+').replaceAll('_', '/').replaceAll('=', '');
  return Uint8Array.from(atob(standard), (character) => character.charCodeAt(0));
}
