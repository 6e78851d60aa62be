import { Code, type Method, type Status } from '@switchyard/core';
import { rejectWith, withMethod } from '@switchyard/core/internal';
import type { CallOptions } from '../api/call-options.js';
import type { CallEnvironment } from '../call/environment.js';
import { ApplicationCall } from './application-call.js';

/** A unary or client-streaming call, as a promise of its reply. */
export function callForReply(
  environment: CallEnvironment,
  method: Method,
  input: unknown,
  options: CallOptions,
): Promise<unknown> {
  if (options.borrowMessages) {
    const message = 'a promised reply has no point at which to give it back: use borrowMessages with openCall()';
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

  onMessage(message: unknown): void {
    this.#reply = message;
  }

  protected settle(status: Status): void {
    this.#resolve(status.code === Code.OK ? this.#reply : rejectWith(status));
  }
}
