import { Code, type Metadata, type Status, type Stream } from '@switchyard/core';
import { defer, InterceptorChain, toError } from '@switchyard/core/internal';
import type { HandlerContext, ServerInterceptor } from './handlers.js';

/** Joins the promises of a call's interceptors to the callbacks of the call. */
export class Interception {
  readonly chain: InterceptorChain<HandlerContext>;
  /** Rejects the innermost `next()`, with the very error that the handler threw. */
  reject!: (error: unknown) => void;

  readonly #context: HandlerContext;
  #resolve!: (trailers: Metadata) => void;

  /** `proceed` runs when the last interceptor calls `next`, and the other methods may be used from then on. */
  constructor(interceptors: readonly ServerInterceptor[], context: HandlerContext, proceed: () => void) {
    this.#context = context;
    this.chain = new InterceptorChain(
      interceptors,
      context,
      () =>
        new Promise((resolve, reject) => {
          this.#resolve = resolve;
          this.reject = reject;
          proceed();
        }),
    );
  }

  run(onSuccess: () => void, onFailure: (error: unknown) => void): void {
    this.chain.run().then(onSuccess, onFailure);
  }

  /** A request that has arrived is delivered at once, and a hook must not run inside the handler's read. */
  sourceFor(stream: Stream): Pick<Stream, 'request'> {
    return this.chain.hasHooks ? { request: (count) => defer(() => stream.request(count)) } : stream;
  }

  settle(status: Status): void {
    if (status.code === Code.OK) this.#resolve(this.#context.trailers);
    else this.reject(toError(status));
  }
}
