import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Code, type HandlerContext, type Implementation, parseProto, StatusError } from '@switchyard/grpc';

export const KIB = 1024;
export const MIB = 1024 * KIB;
/** The metadata that holds a call's number. Calls without it are outside the ledger. */
export const CALL_ID = 'soak-call';

export interface Note {
  readonly payload: Buffer;
  /** What the handler is to do, other than answer. A note that travels by reference has no defaults filled in. */
  readonly plan?: '' | 'hang' | 'fail' | 'dawdle';
  /** For `down`, how many replies; from `up`, how many requests. */
  readonly count: number;
  /** For `down`, the size of each reply. */
  readonly size: number;
}

interface SoakApi {
  unary(request: Note): Note;
  down(request: Note): AsyncIterable<Note>;
  up(requests: AsyncIterable<Note>): Note;
  bidi(requests: AsyncIterable<Note>): AsyncIterable<Note>;
}

export const Soak = parseProto(`
  syntax = "proto3";
  package soak;
  service Soak {
    rpc Unary(Note) returns (Note);
    rpc Down(Note) returns (stream Note);
    rpc Up(stream Note) returns (Note);
    rpc Bidi(stream Note) returns (stream Note);
  }
  message Note { bytes payload = 1; string plan = 2; int32 count = 3; int32 size = 4; }
`).service<SoakApi>('soak.Soak');

export const MAX_PAYLOAD_BYTES = MIB;
const OFFSETS = 65_521;
const NOISE = createHash('shake128', { outputLength: MAX_PAYLOAD_BYTES + OFFSETS }).digest();

/** The bytes of one message of one call. Every process can work them out, so a mix-up or a reordering shows. */
export function payloadOf(id: number, index: number, size: number): Buffer {
  const offset = (id * 257 + index) % OFFSETS;
  return NOISE.subarray(offset, offset + size);
}

/** The handlers of every server in one process, and what they have done. */
export class Handlers implements Implementation<typeof Soak.methods> {
  running = 0;
  /** By `down`, for calls outside the ledger. */
  unrecordedBytes = 0;
  readonly #onRun: (id: number) => void;

  constructor(onRun: (id: number) => void) {
    this.#onRun = onRun;
  }

  async unary(request: Note, context: HandlerContext): Promise<Note> {
    this.#enter(context);
    try {
      if (request.plan) await follow(request, context);
      return request;
    } finally {
      this.running--;
    }
  }

  async *down({ count, size }: Note, context: HandlerContext): AsyncIterable<Partial<Note>> {
    const id = this.#enter(context);
    try {
      for (let index = 0; index < count; index++) {
        if (id === 0) this.unrecordedBytes += size;
        yield { payload: payloadOf(id, index, size) };
      }
    } finally {
      this.running--;
    }
  }

  async up(requests: AsyncIterable<Note>, context: HandlerContext): Promise<Partial<Note>> {
    const id = this.#enter(context);
    try {
      let count = 0;
      for await (const request of requests) {
        if (request.plan) await follow(request, context);
        const expected = payloadOf(id, count++, request.payload.length);
        if (!request.payload.equals(expected)) throw new StatusError(Code.DATA_LOSS, `request ${count} is wrong`);
      }
      return { count };
    } finally {
      this.running--;
    }
  }

  async *bidi(requests: AsyncIterable<Note>, context: HandlerContext): AsyncIterable<Note> {
    this.#enter(context);
    try {
      yield* requests;
    } finally {
      this.running--;
    }
  }

  #enter({ metadata }: HandlerContext): number {
    const id = Number(metadata.get(CALL_ID) ?? 0);
    if (id !== 0) this.#onRun(id);
    this.running++;
    return id;
  }
}

async function follow({ plan }: Note, { signal }: HandlerContext): Promise<void> {
  if (plan === 'fail') throw new StatusError(Code.ABORTED, 'as planned');
  if (plan === 'dawdle') return sleep(10);
  if (!signal.aborted) await once(signal, 'abort');
  throw signal.reason;
}
