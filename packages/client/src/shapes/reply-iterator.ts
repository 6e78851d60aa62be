import { Code, type ReadableBuffer, type Status } from '@switchyard/core';
import { MessageReader } from '@switchyard/core/internal';
import { ApplicationCall } from './application-call.js';

export const ABANDONED: Status = { code: Code.CANCELLED, message: 'the client stopped reading before the call ended' };

/** A call whose replies the application reads one at a time. The application never sees this object. */
export class ReadCall extends ApplicationCall {
  readonly reader = new MessageReader<unknown>(this.handle);

  onMessage(message: unknown, lent: ReadableBuffer | undefined): void {
    this.reader.push(message, lent);
  }

  /** Cancels the call. Later reads meet `readStatus`, unless the call had ended already. */
  abandon(readStatus: Status): void {
    this.reader.discard();
    this.reader.end(readStatus);
    this.handle.cancel(ABANDONED);
  }

  protected settle(status: Status): void {
    this.reader.end(status);
  }
}

/** An iterator over replies that is disposed of when a `for await` leaves it. */
export abstract class ReplyIterator implements AsyncIterableIterator<unknown>, Disposable {
  abstract next(): Promise<IteratorResult<unknown>>;
  abstract [Symbol.dispose](): void;

  async return(): Promise<IteratorResult<unknown>> {
    this[Symbol.dispose]();
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}
