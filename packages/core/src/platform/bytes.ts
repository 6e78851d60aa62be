import { countBuffer } from './collector.js';

export { inviteCollection } from './collector.js';

/** The bytes that the application is given: a `Buffer` in a project that has Node's types, and else a `Uint8Array`. */
export type Bytes = typeof globalThis extends { Buffer: { isBuffer(value: unknown): value is infer NodeBuffer } }
  ? NodeBuffer
  : ReturnType<Uint8Array['slice']>;

/** Smaller buffers share the memory of Node's own pool. Larger ones must be transferable, however large that pool is. */
const UNSHARED_BYTES = 4096;

/** A buffer for the application to keep, with stale contents. An empty one has memory of its own too. */
export function allocate(size: number): Bytes {
  return size < UNSHARED_BYTES ? Buffer.allocUnsafe(size) : allocateAlone(size);
}

/** A buffer that fills an `ArrayBuffer` of its own, with stale contents. */
export function allocateAlone(size: number): Bytes {
  if (size >= UNSHARED_BYTES) countBuffer(size);
  return Buffer.allocUnsafeSlow(size);
}

/** The same memory, as a Buffer. */
export function asBuffer(bytes: Uint8Array): Bytes {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** From Node 24 on, this also forbids the owner to detach the memory. */
export function forbidTransfer(bytes: Bytes): void {
  process.getBuiltinModule('node:worker_threads').markAsUntransferable(bytes.buffer);
}
