import { Code, type MessageHooks, type Metadata, type ReadableBuffer, type Status } from '@switchyard/core';
import { type ChainEnd, captureScope, defer, HookLane, InterceptorChain, OK, toError } from '@switchyard/core/internal';
import type { HandlerContext } from './handlers.js';
import type { Route } from './router.js';
import type { Outlet, Run } from './run.js';
import type { ServerCall } from './server-call.js';

/**
 * Stands between a call and its route's run, and joins the promises of the interceptors to the callbacks of both:
 *
 *     entering --(the last next())--> handling --(the inner run finishes)--> leaving --(the first returns)--> finished
 *                                        '--(the first interceptor returns)--> abandoned --(the inner run finishes)--^
 *
 * A hook that awaits counts as the handler does: the run has not finished until it has returned.
 */
export class InterceptedRun implements Run, Outlet, ChainEnd {
  readonly #call: ServerCall;
  readonly #route: Route;
  #state: 'entering' | 'handling' | 'leaving' | 'abandoned' = 'entering';
  #inner: Run | undefined;
  /** Both lanes are absent from a call without hooks. */
  #requests: HookLane<ReadableBuffer | undefined> | undefined;
  #replies: HookLane<boolean> | undefined;
  #isHalfClosed = false;
  #hasRoom = true;
  #heldHeaders: Metadata | undefined;
  /** These settle the last interceptor's `next()`. */
  #resolve!: (trailers: Metadata) => void;
  #reject!: (error: unknown) => void;

  constructor(call: ServerCall, route: Route) {
    this.#call = call;
    this.#route = route;
  }

  start(isHalfClosed: boolean): void {
    this.#isHalfClosed = isHalfClosed;
    this.#call.scope.runInAsyncScope(this.#enter, this);
  }

  proceed(hooks: readonly MessageHooks[]): Promise<Metadata> {
    const call = this.#call;
    call.scope = captureScope();
    if (call.outcome !== undefined) return Promise.reject(toError(call.outcome));
    if (hooks.length > 0) this.#openLanes(hooks);
    return new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
      this.#state = 'handling';
      this.#inner = this.#route.createRun(call, this);
      this.#inner.start(this.#isHalfClosed);
    });
  }

  rewind(): never {
    throw new Error("A server's interceptor may call next() only once");
  }

  onRequest(message: unknown, lent: ReadableBuffer | undefined): void {
    const lane = this.#requests;
    if (lane === undefined) this.#inner?.onRequest(message, lent);
    else this.#call.scope.runInAsyncScope(lane.pass, lane, message, lent);
  }

  onHalfClose(): void {
    this.#isHalfClosed = true;
    if (this.#requests?.isBusy) this.#requests.after(() => this.#call.outcome ?? this.#inner?.onHalfClose());
    else this.#inner?.onHalfClose();
  }

  onWritable(): void {
    this.#hasRoom = true;
    if (!this.#replies?.isBusy) this.#inner?.onWritable();
  }

  onInterrupted(status: Status): void {
    this.#inner?.onInterrupted(status);
  }

  /** A request that has arrived is delivered at once, and a hook must not run inside the handler's read. */
  request(count: number): void {
    if (this.#requests === undefined) this.#call.request(count);
    else defer(() => this.#call.request(count));
  }

  /** A hook must not run inside the handler's `sendHeaders()` either. */
  flushHeaders(): void {
    this.#heldHeaders = this.#call.holdHeaders();
    if (this.#replies === undefined) this.passHeaders();
    else defer(() => this.#heldHeaders && this.#passHeadersOrFail());
  }

  /** Sends the headers as soon as the hooks have seen them. Throws what a hook throws at once. */
  passHeaders(): void {
    const call = this.#call;
    const headers = this.#heldHeaders ?? call.holdHeaders();
    this.#heldHeaders = undefined;
    // Headers that a hook refuses are never sent.
    call.headers = 'sent';
    if (this.#replies === undefined) call.sendHeaders(headers);
    else this.#replies.passHeaders(headers, () => call.sendHeaders(headers));
  }

  write(reply: unknown): boolean {
    const call = this.#call;
    if (call.headers !== 'sent') this.#passHeadersOrFail();
    const lane = this.#replies;
    if (lane === undefined) return call.write(reply);
    lane.pass(reply, call.context.compressReplies);
    return this.#hasRoom && !lane.isBusy && call.outcome === undefined;
  }

  finish(status: Status): void {
    if (this.#waitsForHooks(this.finish, status)) return;
    const outcome = this.#call.outcome ?? status;
    if (outcome.code === Code.OK) this.#resolve(this.#call.context.trailers);
    else this.#reject(toError(outcome));
    if (this.#state === 'abandoned') this.#call.finish(status);
    else this.#state = 'leaving';
  }

  finishThrowing(error: unknown): void {
    if (this.#waitsForHooks(this.finishThrowing, error)) return;
    this.#reject(error);
    if (this.#state === 'abandoned') this.#call.finishThrowing(error);
    else this.#state = 'leaving';
  }

  #enter(): void {
    new InterceptorChain<HandlerContext>(this.#route.interceptors, this.#call.context, this).run().then(
      () => this.#leave(OK),
      (error) => this.#leave(this.#call.statusOf(error)),
    );
  }

  #openLanes(hooks: readonly MessageHooks[]): void {
    const call = this.#call;
    const { requestCodec, responseCodec } = this.#route.method;
    const isOver = (): boolean => call.outcome !== undefined;
    const fail = (error: unknown): void => call.fail(call.statusOf(error));
    this.#requests = new HookLane(hooks, 'onRequest', {
      codec: requestCodec,
      isOutgoing: false,
      isOver,
      fail,
      deliver: (message, lent) => this.#inner?.onRequest(message, lent),
      drop: (lent) => lent?.release(),
    });
    this.#replies = new HookLane(hooks, 'onResponse', {
      codec: responseCodec,
      isOutgoing: true,
      isOver,
      fail,
      deliver: (message, compress) => {
        this.#hasRoom = call.write(message, compress);
      },
      onIdle: () => this.#hasRoom && this.#inner?.onWritable(),
    });
  }

  /** If a hook is pending, has `step` run again once the hook has returned. */
  #waitsForHooks<T>(step: (this: this, value: T) => void, value: T): boolean {
    const lane = this.#requests?.isBusy ? this.#requests : this.#replies;
    if (!lane?.isBusy) return false;
    // Deferred, because a lane is busy until its last step has returned.
    lane.after(() => defer(() => step.call(this, value)));
    return true;
  }

  /** The first interceptor has returned. If it abandoned the handler, that still counts as running until it ends. */
  #leave(status: Status): void {
    const call = this.#call;
    if (this.#state === 'handling') {
      this.#state = 'abandoned';
      call.fail(status);
      return;
    }
    if (this.#replies !== undefined && call.areHeadersDue) this.#passHeadersOrFail();
    if (!this.#waitsForHooks(this.#leave, status)) call.finish(status);
  }

  #passHeadersOrFail(): void {
    try {
      if (this.#call.outcome === undefined) this.passHeaders();
    } catch (error) {
      this.#call.fail(this.#call.statusOf(error));
    }
  }
}
