import { allocate, allocateAlone, type Bytes } from '../platform/bytes.js';

/** Below this, a loop is quicker than making the view that a native copy needs. */
const MAX_LOOP_BYTES = 24;

/** A placeholder, which must never reach the application: transferring it would detach it for everyone. */
export const NO_BYTES: Bytes = /* @__PURE__ */ allocateAlone(0);

/** Copies `source[start..end]` to `target` at `offset`. The caller has checked the bounds. */
export function copyBytes(source: Uint8Array, start: number, end: number, target: Uint8Array, offset: number): void {
  const length = end - start;
  if (length === source.length) target.set(source, offset);
  else if (length > MAX_LOOP_BYTES)
    target.set(new Uint8Array(source.buffer, source.byteOffset + start, length), offset);
  else for (let i = 0; i < length; i++) target[offset + i] = source[start + i] as number;
}

/** A copy of `source[start..end]` that is the caller's for ever. */
export function copyOf(source: Uint8Array, start: number, end: number): Bytes {
  const copy = allocate(end - start);
  copyBytes(source, start, end, copy, 0);
  return copy;
}

export function joinBytes(parts: readonly Uint8Array[]): Bytes {
  const whole = allocate(parts.reduce((size, part) => size + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** Big-endian. The caller has checked the bounds. */
export function readUint32(bytes: Uint8Array, offset: number): number {
  const low =
    ((bytes[offset + 1] as number) << 16) | ((bytes[offset + 2] as number) << 8) | (bytes[offset + 3] as number);
  return (bytes[offset] as number) * 0x1000000 + low;
}

/** Big-endian. The caller has checked the bounds. Returns where the number ends. */
export function writeUint32(bytes: Uint8Array, offset: number, value: number): number {
  bytes[offset] = value >>> 24;
  bytes[offset + 1] = value >>> 16;
  bytes[offset + 2] = value >>> 8;
  bytes[offset + 3] = value;
  return offset + 4;
}
