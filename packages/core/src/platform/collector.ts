// A large message costs little to fill, and much to allocate and free: V8 and glibc both misjudge a program that
// keeps making short-lived buffers. Nothing here changes what a program does, and each step is measured to pay.

import { heapLimitBytes, heapUsedBytes } from './memory.js';
import { afterUnseenDelay } from './scheduling.js';

const MIB = 1024 * 1024;
/** From this size on, glibc gives a freed block back to the kernel at once. */
const MAPPED_BYTES = 128 * 1024;
/** A thread that has made this much in such blocks is likely to go on. */
const STEADY_BYTES = 32 * MIB;
/** Just under the largest block that glibc learns from. */
const LESSON_BYTES = 32 * MIB - 64 * 1024;
const INVITATION_BYTES = 65 * MIB;

/** A filler is an array of a MiB. There is at most one for this much in buffers. */
const BYTES_PER_FILLER = 6 * MIB;
const FILLER_SLOTS = MIB / 8;
/** V8 lets a heap grow to four times its size at most, so the smallest heaps need this many to stay. */
const KEPT_FILLERS = 10;
const FILLER_LIFE_MS = 2000;
/** Fillers must never be what exhausts a heap. Up to 192 MiB of its limit is the young generation's, and no use to them. */
const MIN_FREE_HEAP_BYTES = 256 * MIB;

let mappedBytes = 0;
let bytesSinceFiller = 0;
let nextFillerAt = 0;
const fillers: unknown[] = [];

/** Notes that a buffer with memory of its own is about to be made. */
export function countBuffer(size: number): void {
  if (size >= MAPPED_BYTES && mappedBytes < STEADY_BYTES) teachMalloc(size);
  bytesSinceFiller += size;
  if (bytesSinceFiller >= BYTES_PER_FILLER) widenHeap();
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
 * V8 counts buffers against the room that it leaves the heap, but sets that room by how fast objects fill the old
 * generation. With buffers alone the room shrinks to 8 MiB, and a full collection then comes before each of the quick
 * ones that would free them, at 32 MiB. So fillers pass through the old generation, at the rate that earns about
 * 64 MiB of room. A larger heap takes longer to collect, and so earns as much with fewer.
 */
function widenHeap(): void {
  const now = performance.now();
  // Bun has no V8, and Deno is measured to be slower with fillers.
  if (now < nextFillerAt || process.versions.bun || process.versions.deno) return;
  bytesSinceFiller = 0;
  const usedBytes = heapUsedBytes();
  nextFillerAt = now + 16 + usedBytes / (8 * MIB);
  if (heapLimitBytes() - usedBytes < MIN_FREE_HEAP_BYTES) return;
  if (fillers.length === 0) dropFillersWhenIdle();
  if (fillers.push(new Array(FILLER_SLOTS)) > KEPT_FILLERS) fillers.shift();
}

function dropFillersWhenIdle(): void {
  // Not by comparing with the clock, which a test may have stopped or set back.
  const dueAt = nextFillerAt;
  afterUnseenDelay(FILLER_LIFE_MS, () => {
    if (nextFillerAt !== dueAt) dropFillersWhenIdle();
    else fillers.length = 0;
  });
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
