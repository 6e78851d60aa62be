import { allocate } from './allocate.js';

/** Below this, a loop is quicker than making the view that a native copy needs. */
const MAX_LOOP_BYTES = 24;

/** A placeholder, which must never reach the application: transferring it would detach it for everyone. */
export const NO_BYTES: Buffer = Buffer.alloc(0);

/** Copies `source[start..end]` to `target` at `offset`. The caller has checked the bounds. */
export function copyBytes(source: Uint8Array, start: number, end: number, target: Uint8Array, offset: number): void {
  const length = end - start;
  if (length === source.length) target.set(source, offset);
  else if (length > MAX_LOOP_BYTES)
    target.set(new Uint8Array(source.buffer, source.byteOffset + start, length), offset);
  else for (let i = 0; i < length; i++) target[offset + i] = source[start + i] as number;
}

/** A copy of `source[start..end]` that is the caller's for ever. */
export function copyOf(source: Uint8Array, start: number, end: number): Buffer {
  const copy = allocate(end - start);
  copyBytes(source, start, end, copy, 0);
  return copy;
}

/**
 * A view of pooled memory for a borrower, who must not take the memory away by transferring it. Other owners may
 * need to detach theirs, which the mark forbids from Node 24 on.
 */
export function lend(bytes: Buffer, start: number, end: number): Buffer {
  process.getBuiltinModule('node:worker_threads').markAsUntransferable(bytes.buffer);
  return bytes.subarray(start, end);
}

/** The same memory, as a Buffer. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
