import { setTimeout as sleep } from 'node:timers/promises';
import { type CallOptions, type Client, Code } from '@switchyard/grpc';
import { KIB, MAX_PAYLOAD_BYTES, type Note, payloadOf, type Soak } from './service.js';

export type SoakClient = Client<typeof Soak.methods>;

/** One kind of call. It throws if the replies are not exactly right. */
export interface Scenario {
  readonly name: string;
  readonly weight: number;
  /** The failure that it asks for. */
  readonly mayFailWith?: Code;
  run(client: SoakClient, id: number, options: CallOptions): Promise<unknown>;
}

export const ENDLESS = 2 ** 31 - 1;

export function randomBelow(limit: number): number {
  return Math.floor(Math.random() * limit);
}

function* requests(id: number, count: number, size: number, plan: Note['plan'] = ''): Iterable<Partial<Note>> {
  for (let index = 0; index < count; index++) yield { payload: payloadOf(id, index, size), plan };
}

function check(isRight: boolean, what: string): void {
  if (!isRight) throw new Error(`${what} is wrong`);
}

async function echo(client: SoakClient, id: number, options: CallOptions, size: number): Promise<void> {
  const payload = payloadOf(id, 0, size);
  check((await client.unary({ payload }, options)).payload.equals(payload), 'the reply');
}

interface Reading {
  readonly count: number;
  readonly size: number;
  readonly pauseMs?: number;
  readonly leaveAfter?: number;
}

async function read(
  replies: AsyncIterable<Note>,
  id: number,
  { count, size, pauseMs, leaveAfter }: Reading,
): Promise<void> {
  let index = 0;
  for await (const { payload } of replies) {
    if (pauseMs !== undefined) await sleep(pauseMs);
    check(payload.equals(payloadOf(id, index++, size)), `reply ${index}`);
    if (index === leaveAfter) return;
  }
  check(index === count, 'the number of replies');
}

function download(client: SoakClient, id: number, options: CallOptions, reading: Reading): Promise<void> {
  return read(client.down({ count: reading.count, size: reading.size }, options), id, reading);
}

async function upload(
  client: SoakClient,
  notes: Iterable<Partial<Note>>,
  options: CallOptions,
  count: number,
): Promise<void> {
  check((await client.up(notes, options)).count === count, 'the number of requests');
}

async function mustFail(call: Promise<unknown>): Promise<never> {
  await call;
  throw new Error('it should have failed');
}

/** Fires before, while or after the call is sent. */
function abortedSoon(): AbortSignal {
  const controller = new AbortController();
  const schedule = [queueMicrotask, setImmediate, setTimeout][randomBelow(3)] as (run: () => void) => void;
  schedule(() => controller.abort());
  return controller.signal;
}

export const BRISK: readonly Scenario[] = [
  { name: 'small unary', weight: 800, run: (client, id, options) => echo(client, id, options, randomBelow(256)) },
  { name: 'medium unary', weight: 10, run: (client, id, options) => echo(client, id, options, randomBelow(64 * KIB)) },
  {
    name: 'large unary',
    weight: 1,
    run: (client, id, options) => echo(client, id, options, randomBelow(MAX_PAYLOAD_BYTES)),
  },
  {
    name: 'compressed unary',
    weight: 4,
    run: (client, id, options) => echo(client, id, { ...options, compression: 'gzip' }, randomBelow(KIB)),
  },
  {
    name: 'download',
    weight: 30,
    run: (client, id, options) => download(client, id, options, { count: randomBelow(16), size: randomBelow(512) }),
  },
  {
    name: 'upload',
    weight: 30,
    run(client, id, options) {
      const count = randomBelow(16);
      return upload(client, requests(id, count, randomBelow(512)), options, count);
    },
  },
  {
    name: 'two-way stream',
    weight: 30,
    run(client, id, options) {
      const [count, size] = [randomBelow(16), randomBelow(512)];
      return read(client.bidi(requests(id, count, size), options), id, { count, size });
    },
  },
  {
    name: 'failing handler',
    weight: 20,
    mayFailWith: Code.ABORTED,
    run: (client, _id, options) => mustFail(client.unary({ plan: 'fail' }, options)),
  },
  {
    name: 'cancelled wait',
    weight: 20,
    mayFailWith: Code.CANCELLED,
    run: (client, _id, options) => mustFail(client.unary({ plan: 'hang' }, { ...options, signal: abortedSoon() })),
  },
  {
    name: 'cancel that races the reply',
    weight: 20,
    mayFailWith: Code.CANCELLED,
    run: (client, id, options) => echo(client, id, { ...options, signal: abortedSoon() }, randomBelow(256)),
  },
  {
    name: 'cancelled upload',
    weight: 2,
    mayFailWith: Code.CANCELLED,
    run: (client, id, options) =>
      mustFail(client.up(requests(id, ENDLESS, 20 * KIB, 'dawdle'), { ...options, signal: abortedSoon() })),
  },
  {
    name: 'abandoned download',
    weight: 3,
    run: (client, id, options) =>
      download(client, id, options, { count: ENDLESS, size: 8 * KIB, leaveAfter: 1 + randomBelow(8) }),
  },
  {
    name: 'missed deadline',
    weight: 15,
    mayFailWith: Code.DEADLINE_EXCEEDED,
    run: (client, _id, options) => mustFail(client.unary({ plan: 'hang' }, { ...options, timeoutMs: randomBelow(10) })),
  },
  {
    name: 'deadline that races the reply',
    weight: 15,
    mayFailWith: Code.DEADLINE_EXCEEDED,
    run: (client, id, options) => echo(client, id, { ...options, timeoutMs: 1 + randomBelow(10) }, randomBelow(256)),
  },
];

/** Each moves more than a flow-control window, so that its writer has to wait. */
const SLOW_STREAM = { count: 12, size: 128 * KIB, pauseMs: 10 } as const;

export const SLOW: readonly Scenario[] = [
  { name: 'slow reader', weight: 1, run: (client, id, options) => download(client, id, options, SLOW_STREAM) },
  {
    name: 'slow handler',
    weight: 1,
    run: (client, id, options) =>
      upload(client, requests(id, SLOW_STREAM.count, SLOW_STREAM.size, 'dawdle'), options, SLOW_STREAM.count),
  },
  {
    name: 'slow borrower',
    weight: 1,
    run(client, id, options) {
      const notes = requests(id, SLOW_STREAM.count, SLOW_STREAM.size);
      return read(client.bidi(notes, { ...options, borrowMessages: true }), id, SLOW_STREAM);
    },
  },
];
