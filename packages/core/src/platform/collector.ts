// A large message costs little to fill, and much to allocate and free: V8 and glibc both misjudge a program that
// keeps making short-lived buffers. Nothing here changes what a program does, and each step is measured to pay.

import { followFlow } from './heap-room.js';

const MIB = 1024 * 1024;
/** From this size on, glibc gives a freed block back to the kernel at once. */
const MAPPED_BYTES = 128 * 1024;
/** A thread that has made this much in such blocks is likely to go on. */
const STEADY_BYTES = 32 * MIB;
/** Just under the largest block that glibc learns from. */
const LESSON_BYTES = 32 * MIB - 64 * 1024;
const INVITATION_BYTES = 65 * MIB;

let mappedBytes = 0;

/** Notes that a buffer with memory of its own is about to be made. */
export function countBuffer(size: number): void {
  if (size >= MAPPED_BYTES && mappedBytes < STEADY_BYTES) teachMalloc(size);
  followFlow(size);
}

/**
 * The garbage collector frees large buffers in batches, glibc returns the batch to the kernel, and the next ones
 * pay a page fault for every 4 KiB, which is many times the cost of filling them. But glibc keeps twice the largest
 * block that it has seen freed (mallopt(3), M_MMAP_THRESHOLD), so glibc is shown one, whose pages are never touched.
 */
function teachMalloc(size: number): void {
  mappedBytes += size;
  if (mappedBytes >= STEADY_BYTES) Buffer.allocUnsafeSlow(LESSON_BYTES);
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
