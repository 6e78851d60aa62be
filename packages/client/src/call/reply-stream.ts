import { Code, type ReadableBuffer, type Status } from '@switchyard/core';
import { MessageReader, OK } from '@switchyard/core/internal';
import type { ReplyStream } from '../streams.js';
import { ApplicationCall } from './application-call.js';

export const ABANDONED: Status = { code: Code.CANCELLED, message: 'the client stopped reading before the call ended' };

/** A server-streaming or two-way call, as an async iterator of its replies. */
export class StreamingCall extends ApplicationCall implements ReplyStream<unknown> {
  readonly #reader = new MessageReader<unknown>(this.handle);

  onMessage(message: unknown, lent: ReadableBuffer | undefined): void {
    this.#reader.push(message, lent);
  }

  next(): Promise<IteratorResult<unknown>> {
    return this.#reader.next();
  }

  async return(): Promise<IteratorResult<unknown>> {
    this[Symbol.dispose]();
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  [Symbol.dispose](): void {
    this.#reader.discard();
    // An iterator that has been closed is simply done.
    this.#reader.end(OK);
    this.handle.cancel(ABANDONED);
  }

  protected settle(status: Status): void {
    this.#reader.end(status);
  }
}
