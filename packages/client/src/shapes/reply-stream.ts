import type { Method } from '@switchyard/core';
import { OK } from '@switchyard/core/internal';
import type { CallOptions } from '../api/call-options.js';
import type * as api from '../api/streams.js';
import type { CallEnvironment } from '../call/environment.js';
import { ReadCall, ReplyIterator } from './reply-iterator.js';

/** A server-streaming or two-way call, as an async iterator of its replies. */
export class ReplyStream extends ReplyIterator implements api.ReplyStream<unknown> {
  readonly #call: ReadCall;

  constructor(environment: CallEnvironment, method: Method, input: unknown, options: CallOptions) {
    super();
    this.#call = new ReadCall(environment, method, options);
    this.#call.sendAll(input, method);
  }

  next(): Promise<IteratorResult<unknown>> {
    return this.#call.reader.next();
  }

  [Symbol.dispose](): void {
    // An iterator that has been closed is simply done.
    this.#call.abandon(OK);
  }
}
