import type { ServerHttp2Stream } from 'node:http2';
import { StatusError } from '@switchyard/core';
import { Queue } from '@switchyard/core/runtime';
import { MemoryAccount } from '../grpc/memory-account.js';

/** The unsent replies of one session. */
export class ReplyAccount extends MemoryAccount {
  /** The part of `used` that has been handed to Node. */
  handedOver = 0;
}

interface Reply {
  rest: Buffer;
  readonly onWritten: () => void;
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
  readonly #account: ReplyAccount;
  readonly #replies = new Queue<Reply>();
  #current: Reply | undefined;
  #handedOver = 0;
  #isEnding = false;

  constructor(raw: ServerHttp2Stream, account: ReplyAccount) {
    this.#raw = raw;
    this.#account = account;
  }

  get isEmpty(): boolean {
    return this.#handedOver === 0;
  }

  /** `onWritten` is never called synchronously. Throws if the session's account is overdrawn. */
  write(bytes: Buffer, onWritten: () => void): void {
    const account = this.#account;
    if (account.isOverdrawn) throw new StatusError(account.overdraft.code, account.overdraft.message);
    account.used += bytes.length;
    this.#replies.push({ rest: bytes, onWritten });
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
        this.#account.used -= reply.rest.length;
        this.#current = undefined;
        continue;
      }
      const slice = this.#account.handedOver < SESSION_SHARE_BYTES ? WIDE_SLICE_BYTES : NARROW_SLICE_BYTES;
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
    this.#account.handedOver += size;
    this.#raw.write(isLast ? rest : rest.subarray(0, size), (error) => {
      this.#handedOver -= size;
      this.#account.handedOver -= size;
      this.#account.used -= size;
      this.#feed();
      if (isLast && !error) reply.onWritten();
    });
  }
}
