import { Code, type Metadata, type ReadableBuffer, type Status } from '@switchyard/core';
import { captureScope, defer, InterceptorChain, OK, toError } from '@switchyard/core/internal';
import type { HandlerContext, ServerInterceptor } from './handlers.js';
import type { Route } from './router.js';
import type { Outlet, Run } from './run.js';
import type { ServerCall } from './server-call.js';

/**
 * Stands between a call and its route's run, and joins the promises of the interceptors to the callbacks of both:
 *
 *     entering --(the last next())--> handling --(the inner run finishes)--> leaving --(the first returns)--> finished
 *                                        '--(the first interceptor returns)--> abandoned --(the inner run finishes)--^
 */
export class InterceptedRun implements Run, Outlet {
  readonly #call: ServerCall;
  readonly #route: Route;
  readonly #chain: InterceptorChain<HandlerContext>;
  #state: 'entering' | 'handling' | 'leaving' | 'abandoned' = 'entering';
  #inner: Run | undefined;
  #isHalfClosed = false;
  #heldHeaders: Metadata | undefined;
  /** These settle the last interceptor's `next()`. */
  #resolve!: (trailers: Metadata) => void;
  #reject!: (error: unknown) => void;

  constructor(call: ServerCall, interceptors: readonly ServerInterceptor[], route: Route) {
    this.#call = call;
    this.#route = route;
    this.#chain = new InterceptorChain<HandlerContext>(interceptors, call.context, () => this.#proceed());
  }

  start(isHalfClosed: boolean): void {
    this.#isHalfClosed = isHalfClosed;
    this.#call.scope.runInAsyncScope(this.#enter, this);
  }

  onRequest(received: unknown, lent: ReadableBuffer | undefined): void {
    const chain = this.#chain;
    let message = received;
    try {
      if (chain.hasHooks) message = this.#call.scope.runInAsyncScope(chain.passRequest, chain, received);
    } catch (error) {
      lent?.release();
      this.#fail(error);
      return;
    }
    this.#inner?.onRequest(message, lent);
  }

  onHalfClose(): void {
    this.#isHalfClosed = true;
    this.#inner?.onHalfClose();
  }

  onWritable(): void {
    this.#inner?.onWritable();
  }

  onInterrupted(status: Status): void {
    this.#inner?.onInterrupted(status);
  }

  /** A request that has arrived is delivered at once, and a hook must not run inside the handler's read. */
  request(count: number): void {
    if (this.#chain.hasHooks) defer(() => this.#call.request(count));
    else this.#call.request(count);
  }

  /** A hook must not run inside the handler's `sendHeaders()` either. */
  flushHeaders(): void {
    this.#heldHeaders = this.#call.holdHeaders();
    if (this.#chain.hasHooks) defer(() => this.#passHeldHeaders());
    else this.#passHeldHeaders();
  }

  /** Sends the headers now. Throws what a hook throws. */
  passHeaders(): void {
    const headers = this.#heldHeaders ?? this.#call.holdHeaders();
    this.#heldHeaders = undefined;
    // Headers that a hook refuses are never sent.
    this.#call.headers = 'sent';
    this.#chain.passHeaders(headers);
    this.#call.sendHeaders(headers);
  }

  write(reply: unknown): boolean {
    const call = this.#call;
    if (call.outcome !== undefined) return false;
    let message: unknown;
    try {
      if (call.headers !== 'sent') this.passHeaders();
      message = this.#chain.passResponse(reply);
    } catch (error) {
      this.#fail(error);
      return false;
    }
    return call.write(message);
  }

  finish(status: Status): void {
    const outcome = this.#call.outcome ?? status;
    if (outcome.code === Code.OK) this.#resolve(this.#call.context.trailers);
    else this.#reject(toError(outcome));
    if (this.#state === 'abandoned') this.#call.finish(status);
    else this.#state = 'leaving';
  }

  finishThrowing(error: unknown): void {
    this.#reject(error);
    if (this.#state === 'abandoned') this.#call.finishThrowing(error);
    else this.#state = 'leaving';
  }

  #enter(): void {
    this.#chain.run().then(
      () => this.#leave(OK),
      (error) => this.#leave(this.#call.statusOf(error)),
    );
  }

  #proceed(): Promise<Metadata> {
    const call = this.#call;
    call.scope = captureScope();
    if (call.outcome !== undefined) return Promise.reject(toError(call.outcome));
    return new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
      this.#state = 'handling';
      this.#inner = this.#route.createRun(call, this);
      this.#inner.start(this.#isHalfClosed);
    });
  }

  /** The first interceptor has returned. If it gave up on the handler, that still counts as running until it ends. */
  #leave(status: Status): void {
    if (this.#state === 'handling') {
      this.#state = 'abandoned';
      this.#call.fail(status);
    } else {
      this.#call.finish(status);
    }
  }

  #passHeldHeaders(): void {
    try {
      if (this.#heldHeaders !== undefined && this.#call.outcome === undefined) this.passHeaders();
    } catch (error) {
      this.#fail(error);
    }
  }

  #fail(error: unknown): void {
    this.#call.fail(this.#call.statusOf(error));
  }
}
