import { Code, type Method, type ReadableBuffer, type Status } from '@switchyard/core';
import { rejectWith, withMethod } from '@switchyard/core/internal';
import type { CallOptions } from '../api/call-options.js';
import type { CallEnvironment } from '../call/environment.js';
import { ApplicationCall } from './application-call.js';

/** Shared, so that `borrowReply` and the channel may be of different copies of the library. */
export const HOLD_MEMORY = Symbol.for('switchyard.holdMemory.v1');

export interface SingleReplyOptions extends CallOptions {
  /** Takes over the memory under the reply, to release it whatever the call's outcome. */
  readonly [HOLD_MEMORY]?: (lent: ReadableBuffer) => void;
}

/** A unary or client-streaming call, as a promise of its reply. */
export function callForReply(
  environment: CallEnvironment,
  method: Method,
  input: unknown,
  options: SingleReplyOptions,
): Promise<unknown> {
  if (options.borrowMessages && options[HOLD_MEMORY] === undefined) {
    const message =
      'a promised reply has no point at which to give it back: use borrowReply(), or borrowMessages with openCall()';
    return rejectWith(withMethod({ code: Code.INTERNAL, message }, method.path));
  }
  return new Promise((resolve) => new SingleReply(environment, method, options, resolve).sendAll(input, method));
}

class SingleReply extends ApplicationCall {
  readonly #resolve: (reply: unknown) => void;
  #reply: unknown;

  constructor(environment: CallEnvironment, method: Method, options: CallOptions, resolve: (reply: unknown) => void) {
    super(environment, method, options);
    this.#resolve = resolve;
    // A second reply is asked for only in order to refuse it.
    this.handle.request(2);
  }

  onMessage(message: unknown, lent: ReadableBuffer | undefined): void {
    this.#reply = message;
    if (lent !== undefined) (this.options as SingleReplyOptions)[HOLD_MEMORY]?.(lent);
  }

  protected settle(status: Status): void {
    this.#resolve(status.code === Code.OK ? this.#reply : rejectWith(status));
  }
}
