import fc from 'fast-check';
import { test } from 'vitest';

/** With FUZZ_SECONDS set, each property runs for that long on fresh seeds. A failure prints its seed. */
const seconds = Number(process.env.FUZZ_SECONDS ?? 0);

export function fuzz(name, numRuns, property) {
  const run = async () => {
    await fc.assert(property, { seed: 9113, numRuns });
    for (const end = performance.now() + seconds * 1000; performance.now() < end; ) {
      await fc.assert(property, { numRuns });
    }
  };
  test(name, run, (seconds + 60) * 1000);
}

export const cuts = fc.array(fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 40_000 })), {
  minLength: 1,
  maxLength: 8,
});

/** Feeds the bytes in pieces of these sizes, through memory that is overwritten afterwards, as a socket's is. */
export function feed(bytes, sizes, push) {
  for (let start = 0, turn = 0; start < bytes.length; turn++) {
    // Long input would take too long in tiny pieces throughout.
    const size = turn < 400 ? sizes[turn % sizes.length] : 16_384;
    const piece = Buffer.from(bytes.subarray(start, start + size));
    push(piece);
    piece.fill(0xee);
    start += size;
  }
}

export const mutations = fc.array(fc.tuple(fc.constantFrom('set', 'drop', 'insert'), fc.nat(), fc.nat(255)), {
  minLength: 1,
  maxLength: 4,
});

export function mutate(bytes, changes) {
  return changes.reduce((result, [kind, position, value]) => {
    const at = position % (result.length + 1);
    const added = Buffer.from(kind === 'drop' ? [] : [value]);
    return Buffer.concat([result.subarray(0, at), added, result.subarray(kind === 'insert' ? at : at + 1)]);
  }, bytes);
}

export function uint32(...values) {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [i, value] of values.entries()) bytes.writeUInt32BE(value, 4 * i);
  return bytes;
}

export function frame(type, flags, streamId, payload = Buffer.alloc(0)) {
  return Buffer.concat([uint32(payload.length * 256 + type), Uint8Array.of(flags), uint32(streamId), payload]);
}

export function message(payload, flag = 0) {
  return Buffer.concat([Uint8Array.of(flag), uint32(payload.length), payload]);
}
