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

/** Buffers are in flow while each step of this size follows the last within the pause. */
const STEP_BYTES = 4 * MIB;
const PAUSE_MS = 500;
/** Full collections that come closer together than this are caused by the buffers. */
const CRAMPED_BYTES = 48 * MIB;
/** V8 judges by its last ten collections, so until most of those lie within the flow, a filler changes nothing. */
const PATIENCE = 6;
const FILLER_NUMBERS = MIB / 8;
/** V8 lets a heap grow to four times its size at most, so the smallest heaps need this many fillers to stay. */
const KEPT_FILLERS = 12;
/** Fillers must never be what exhausts a heap. Up to 192 MiB of its limit is the young generation's, and no use to them. */
const MIN_FREE_HEAP_BYTES = 256 * MIB;

let mappedBytes = 0;
let bytesInStep = 0;
let bytesSinceCollection = 0;
let steppedAt = 0;
let crampedCollections = 0;
let nextFillerAt = 0;
let collections: FinalizationRegistry<undefined> | undefined;
const fillers: number[][] = [];

/** Notes that a buffer with memory of its own is about to be made. */
export function countBuffer(size: number): void {
  if (size >= MAPPED_BYTES && mappedBytes < STEADY_BYTES) teachMalloc(size);
  bytesSinceCollection += size;
  bytesInStep += size;
  if (bytesInStep >= STEP_BYTES) step();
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

function step(): void {
  const now = performance.now();
  if (now - steppedAt > PAUSE_MS) crampedCollections = 0;
  steppedAt = now;
  bytesInStep = 0;
  // Bun has no V8, and Deno is measured to be slower with fillers.
  if (collections === undefined && !process.versions.bun && !process.versions.deno) awaitCollection();
  if (crampedCollections >= PATIENCE && now >= nextFillerAt) widenHeap(now);
}

/**
 * V8 counts buffers against the room that it leaves the heap, but sets that room by how fast objects fill the old
 * generation. With buffers alone the room shrinks to 8 MiB, and a full collection then comes before each of the quick
 * ones that would free them, at 32 MiB. Once that is seen, fillers of a MiB pass through the old generation
 * until the flow ends, at the rate that earns about 64 MiB of room. A larger heap earns as much with fewer.
 */
function widenHeap(now: number): void {
  const usedBytes = heapUsedBytes();
  nextFillerAt = now + 14 + usedBytes / (8 * MIB);
  if (heapLimitBytes() - usedBytes < MIN_FREE_HEAP_BYTES) return;
  if (fillers.length === 0) dropFillersAfterFlow();
  // The collector does not look inside an array of fractions.
  const filler = [0.5];
  filler.length = FILLER_NUMBERS;
  if (fillers.push(filler) > KEPT_FILLERS) fillers.shift();
}

/** Only a full collection tells a registry of what has died. */
function awaitCollection(): void {
  collections ??= new FinalizationRegistry(() => {
    if (bytesSinceCollection > 0 && bytesSinceCollection < CRAMPED_BYTES) crampedCollections++;
    bytesSinceCollection = 0;
    awaitCollection();
  });
  collections.register({}, undefined);
}

function dropFillersAfterFlow(): void {
  // Not by comparing with the clock, which a test may have stopped or set back.
  const dueAt = nextFillerAt;
  afterUnseenDelay(2 * PAUSE_MS, () => {
    if (nextFillerAt !== dueAt) dropFillersAfterFlow();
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
