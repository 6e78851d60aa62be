// V8 counts buffers against the room that it leaves the heap, but sets that room by how fast objects fill the old
// generation. In a flow of large messages the room shrinks to 8 MiB, and a full collection then comes before each of
// the quick ones that would free them, at 32 MiB. Once that has been seen, fillers pass through the old generation
// during every flow, at the rate that earns enough room.

import { sharedAcrossCopies } from './copies.js';
import { heapLimitBytes, heapUsedBytes } from './memory.js';
import { afterUnseenDelay, nextTick } from './scheduling.js';

const MIB = 1024 * 1024;
/** A flow is this many steps or more, each of which follows the last without a pause. */
const FLOW_STEPS = 4;
const STEP_BYTES = 4 * MIB;
const PAUSE_MS = 100;
/** A full collection that comes within this much of the last, in a flow, is caused by the buffers. */
const CRAMPED_BYTES = 48 * MIB;
/** So is one that comes this soon: a quick flow moves far more than that while V8 is marking. */
const CRAMPED_MS = 300;
/** V8 makes none for lack of room while the heap is smaller than this. */
const UNWATCHED_HEAP_BYTES = 8 * MIB;
/** Fillers must never be what exhausts a heap. Up to 192 MiB of its limit is the young generation's, and no use to them. */
const MIN_FREE_HEAP_BYTES = 256 * MIB;
/** V8 lets a heap grow to four times its size at most, so the smallest heaps need this many fillers to stay. */
const KEPT_FILLERS = 12;
const FILLER_INTERVAL_MS = 16;
/** V8 takes the rate over its last ten collections, so one rest of this length among them hides the fillers. */
const JUDGED_COLLECTIONS = 10;
const REST_MS = 500;
/** An array of this length is the largest that goes in the young generation's pages. This many fill the largest of those. */
const LITTER_SLOTS = 16_000;
const MAX_LITTER_COUNT = 512;

let bytesInStep = 0;
let steps = 0;
let steppedAt = 0;
let bytesSinceCollection = 0;
let collectedAt = 0;
let collections: FinalizationRegistry<undefined> | undefined;
let isCramped = false;
let nextFillerAt = Number.NEGATIVE_INFINITY;

/** One list for all installed copies of Switchyard, so that any of them can drop the others'. */
function keptFillers(): unknown[] {
  return sharedAcrossCopies('heapFillers.v1', () => []);
}

/** Whoever looks for a leak calls this first, or would count the fillers. */
export function dropFillers(): void {
  keptFillers().length = 0;
}

export function followFlow(size: number): void {
  bytesSinceCollection += size;
  bytesInStep += size;
  if (bytesInStep < STEP_BYTES) return;
  const now = performance.now();
  steps = now - steppedAt > PAUSE_MS ? 1 : steps + 1;
  steppedAt = now;
  bytesInStep = 0;
  if (steps < FLOW_STEPS) return;
  // Not from inside a codec: the memory budget would charge its message for what the heap has gained.
  if (isCramped) nextTick(addFillers);
  // Bun has no V8, and Deno is measured to be slower with fillers.
  else if (collections === undefined && !process.versions.bun && !process.versions.deno) awaitCollection();
}

/** Only a full collection tells a registry of what has died. */
function awaitCollection(): void {
  collections ??= new FinalizationRegistry(() => {
    const isFlowing = bytesSinceCollection >= STEP_BYTES && steps >= FLOW_STEPS;
    const isSoon = bytesSinceCollection < CRAMPED_BYTES || performance.now() - collectedAt < CRAMPED_MS;
    isCramped = isFlowing && isSoon && heapUsedBytes() > UNWATCHED_HEAP_BYTES;
    if (!isCramped) awaitCollection();
  });
  bytesSinceCollection = 0;
  collectedAt = performance.now();
  collections.register({}, undefined);
}

function addFillers(): void {
  const now = performance.now();
  if (now < nextFillerAt) return;
  const usedBytes = heapUsedBytes();
  const lateMs = now - nextFillerAt;
  // A larger heap takes longer to collect, and so earns as much room with fewer.
  const intervalMs = FILLER_INTERVAL_MS + usedBytes / (16 * MIB);
  // Collections slow the flow, which must not slow the fillers that would end them.
  const count = Math.min(Math.floor(lateMs / intervalMs) + 1, KEPT_FILLERS);
  nextFillerAt = Math.max(nextFillerAt + count * intervalMs, now);
  if (heapLimitBytes() - usedBytes < MIN_FREE_HEAP_BYTES) return;
  if (lateMs > REST_MS) for (let done = 0; done < JUDGED_COLLECTIONS; done++) collectYoung();
  const fillers = keptFillers();
  if (fillers.length === 0) dropFillersAfterFlow();
  for (let done = 0; done < count; done++) if (fillers.push(makeFiller()) > KEPT_FILLERS) fillers.shift();
}

/** A MiB of fractions, which the collector does not look into. */
function makeFiller(): number[] {
  const filler = [0.5];
  filler.length = MIB / 8;
  return filler;
}

/** Litters the young generation until V8 has emptied it, which takes about a millisecond. */
function collectYoung(): void {
  const fillers = keptFillers();
  for (let count = 0, usedBytes = 0; count < MAX_LITTER_COUNT && heapUsedBytes() >= usedBytes; count++) {
    usedBytes = heapUsedBytes();
    // Stored for a moment, or the compiler would not make it.
    fillers.push(new Array(LITTER_SLOTS));
    fillers.pop();
  }
}

function dropFillersAfterFlow(): void {
  // Not by comparing with the clock, which a test may have stopped or set back.
  const dueAt = nextFillerAt;
  afterUnseenDelay(2 * REST_MS, () => {
    if (nextFillerAt !== dueAt) dropFillersAfterFlow();
    else dropFillers();
  });
}
