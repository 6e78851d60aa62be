import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { type Channel, createClient } from '@switchyard/client';
import { Code, StatusError } from '@switchyard/core';
import type { Implementation } from '@switchyard/server';
import { Raw } from './service.js';

/** Small enough that the indices wrap every few messages, and that the areas are often full. */
export const TIGHT = { ringBytes: 16 * 1024, areaBytes: 128 * 1024, maxConcurrentStreams: 24 };

const MAX_MESSAGE_BYTES = 200_000;
const STREAMS = 32;
/** A call that takes this long is stuck. */
const STUCK_MS = 50_000;

/** Returns a function that gives whole numbers below its argument. */
export function seeded(seed: number): (limit: number) => number {
  let state = seed;
  return (limit) => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) % limit;
  };
}

const NOISE = Buffer.alloc(2 * MAX_MESSAGE_BYTES);
for (let i = 0, random = seeded(1); i < NOISE.length; i += 4) NOISE.writeUInt32LE(random(2 ** 32), i);

export function noise(size: number, offset = 0): Buffer {
  return NOISE.subarray(offset, offset + size);
}

/** Both sides derive a call's messages from its seed, so each can check every byte, and the order. */
function sequence(seed: number): () => Buffer {
  const random = seeded(seed);
  const limits = [1, 1, ...Array(10).fill(200), 5000, 5000, 20_000, MAX_MESSAGE_BYTES];
  return () => noise(random(limits[random(limits.length)]), random(MAX_MESSAGE_BYTES));
}

function pause(random: (limit: number) => number): Promise<unknown> | undefined {
  const draw = random(200);
  if (draw === 0) return sleep(random(4));
  return draw < 10 ? nextTurn() : undefined;
}

export interface Tally {
  /** Handlers that have not ended. */
  running: number;
  checked: number;
  faults: string[];
}

export function handlers(tally: Tally = { running: 0, checked: 0, faults: [] }): Implementation<typeof Raw.methods> {
  return {
    echo: (request) => request,
    whoAmI: (_, { peer }) => Buffer.from(JSON.stringify(peer.process)),
    async *mirror(requests, { metadata }) {
      const seed = Number(metadata.get('seed'));
      const next = sequence(seed);
      const random = seeded(seed + 1);
      tally.running++;
      try {
        for await (const request of requests) {
          await pause(random);
          if (!request.equals(next())) {
            tally.faults.push(`a wrong request in the call with seed ${seed}`);
            throw new StatusError(Code.DATA_LOSS, tally.faults.join());
          }
          tally.checked++;
          yield request;
        }
      } finally {
        tally.running--;
      }
    },
  };
}

/** Makes calls side by side until `messages` have come back. Rejects, once all have ended, if one failed. */
export async function runTraffic(channel: Channel, seed: number, messages: number, onReply?: () => void) {
  const client = createClient(Raw, channel);
  const totals = { messages: 0, bytes: 0, calls: 0, cancelled: 0 };

  async function call(callSeed: number): Promise<void> {
    const random = seeded(callSeed + 2);
    const count = random(60);
    const cancelAt = random(5) === 0 ? random(count + 1) : -1;
    async function* requests() {
      const next = sequence(callSeed);
      const pace = seeded(callSeed + 3);
      for (let i = 0; i < count; i++) {
        await pause(pace);
        yield next();
      }
    }
    const expected = sequence(callSeed);
    const options = { metadata: { seed: String(callSeed) }, timeoutMs: STUCK_MS, borrowMessages: random(2) === 0 };
    let received = 0;
    totals.calls++;
    for await (const reply of client.mirror(requests(), options)) {
      await pause(random);
      if (!reply.equals(expected())) throw new Error(`reply ${received} is wrong in the call with seed ${callSeed}`);
      totals.messages++;
      totals.bytes += reply.length;
      onReply?.();
      if (received++ !== cancelAt) continue;
      totals.cancelled++;
      return;
    }
    if (received !== count) throw new Error(`${received} of ${count} replies came in the call with seed ${callSeed}`);
  }

  const seeds = seeded(seed);
  const errors: unknown[] = [];
  const lane = async (): Promise<void> => {
    while (totals.messages < messages && errors.length === 0) {
      await call(seeds(2 ** 30)).catch((error) => errors.push(error));
    }
  };
  await Promise.all(Array.from({ length: STREAMS }, lane));
  if (errors.length > 0) throw new AggregateError(errors, String(errors[0]));
  return totals;
}
