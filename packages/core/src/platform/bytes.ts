/** The bytes that the application is given. */
export type Bytes = Buffer;

/** From this size on, glibc gives a freed block back to the kernel at once. */
const LARGE_BYTES = 128 * 1024;
/** A thread that has made this much in large buffers is likely to go on. */
const STEADY_BYTES = 32 * 1024 * 1024;
/** Just under the largest block that glibc learns from. */
const LESSON_BYTES = 32 * 1024 * 1024 - 64 * 1024;
const INVITATION_BYTES = 65 * 1024 * 1024;

let largeBytes = 0;

/** A buffer for the application to keep, with stale contents. An empty one has memory of its own too. */
export function allocate(size: number): Bytes {
  if (size >= LARGE_BYTES && largeBytes < STEADY_BYTES) countLarge(size);
  return Buffer.allocUnsafe(size);
}

/** A buffer that fills an `ArrayBuffer` of its own, with stale contents. */
export function allocateAlone(size: number): Bytes {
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

/**
 * The garbage collector frees large buffers in batches, glibc returns the batch to the kernel, and the next ones
 * pay a page fault for every 4 KiB, which is many times the cost of filling them. But glibc keeps twice the largest
 * block that it has seen freed (mallopt(3), M_MMAP_THRESHOLD), so glibc is shown one, whose pages are never touched.
 */
function countLarge(size: number): void {
  largeBytes += size;
  if (largeBytes >= STEADY_BYTES) Buffer.allocUnsafeSlow(LESSON_BYTES);
}

/**
 * Buffers are freed only by a collection, which an idle thread never starts. But V8 starts one whenever buffers have
 * grown by 64 MiB, so V8 is shown more than that, in pages that are never touched.
 */
export function inviteCollection(): void {
  try {
    Buffer.allocUnsafeSlow(INVITATION_BYTES);
  } catch {
    // Where there is no room for it, V8 has collected before giving up.
  }
}
