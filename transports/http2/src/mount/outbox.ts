import type { ServerHttp2Stream } from 'node:http2';
import { Queue } from '@switchyard/core/internal';
import type { OnSent } from '@switchyard/protocol';

/** What one session's streams have handed to Node and it has not yet sent. */
export interface SessionOutput {
  handedOver: number;
}

interface Reply {
  rest: Buffer;
  readonly onSent: OnSent;
}

/** Well under the 10 MB of Node's default maxSessionMemory. */
const SESSION_SHARE_BYTES = 2 * 1024 * 1024;
const WIDE_SLICE_BYTES = 256 * 1024;
const NARROW_SLICE_BYTES = 4096;

/**
 * One stream's unsent replies. Node refuses a session's new requests while it holds more than
 * maxSessionMemory, which a few large replies would reach, so they wait here and go to it in slices.
 */
export class Outbox {
  readonly #raw: ServerHttp2Stream;
  readonly #session: SessionOutput;
  readonly #replies = new Queue<Reply>();
  #current: Reply | undefined;
  #handedOver = 0;
  #isEnding = false;

  constructor(raw: ServerHttp2Stream, session: SessionOutput) {
    this.#raw = raw;
    this.#session = session;
  }

  get isEmpty(): boolean {
    return this.#handedOver === 0;
  }

  write(bytes: Buffer, onSent: OnSent): void {
    this.#replies.push({ rest: bytes, onSent });
    this.#feed();
  }

  /** Ends Node's stream after the last reply. */
  end(): void {
    this.#isEnding = true;
    this.#feed();
  }

  /** While anything waits here, Node has a slice, and it calls back for each even if the stream is destroyed. */
  #feed(): void {
    for (;;) {
      this.#current ??= this.#replies.shift();
      const reply = this.#current;
      if (reply === undefined) break;
      if (this.#raw.closed || this.#raw.destroyed) {
        this.#current = undefined;
        reply.onSent(reply.rest.length, false);
        continue;
      }
      const slice = this.#session.handedOver < SESSION_SHARE_BYTES ? WIDE_SLICE_BYTES : NARROW_SLICE_BYTES;
      if (this.#handedOver >= slice) return;
      this.#handOver(reply, Math.min(slice, reply.rest.length));
    }
    if (this.#isEnding && !this.#raw.writableEnded) this.#raw.end();
  }

  #handOver(reply: Reply, size: number): void {
    const { rest } = reply;
    const isLast = size === rest.length;
    if (isLast) this.#current = undefined;
    else reply.rest = rest.subarray(size);
    this.#handedOver += size;
    this.#session.handedOver += size;
    this.#raw.write(isLast ? rest : rest.subarray(0, size), (error) => {
      this.#handedOver -= size;
      this.#session.handedOver -= size;
      this.#feed();
      reply.onSent(size, isLast && !error);
    });
  }
}
