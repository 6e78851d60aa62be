import { Code, type MessageHooks, Metadata, type ReadableBuffer, type Status } from '@switchyard/core';
import { type AsyncScope, captureScope, defer, HookLane, OK, toStatus } from '@switchyard/core/internal';
import type { ClientCall } from './client-call.js';
import type { CallListener } from './handle.js';
import { errorOf } from './outcomes.js';

/** What a hooked call tells the call that the application holds. */
export interface HookedCallOwner extends Omit<CallListener, 'onStatus'> {
  /** The inner call is over, though replies may still be passing the hooks. */
  onInnerEnd(status: Status): void;
  /** The outcome is final. If `next()` had been called, its promise settles with it. */
  onSettled(status: Status): void;
}

/**
 * What one `next()` of the innermost interceptor stands for: a call, with the hooks on both sides of it.
 *
 *     new --start()--> calling --the status--> draining --the last reply has passed the hooks--> settled
 *      '------------------'-----------------------'----------------cancel()------------------------^
 */
export class HookedCall implements CallListener {
  readonly inner: ClientCall;
  state: 'new' | 'calling' | 'draining' | 'settled' = 'new';

  readonly #owner: HookedCallOwner;
  /** The lanes, and the AsyncLocalStorage context of the last `next()`, are absent from a call without hooks. */
  #requests: HookLane<boolean> | undefined;
  #replies: HookLane<ReadableBuffer | undefined> | undefined;
  #scope: AsyncScope | undefined;
  #hasRoom = true;
  #status: Status | undefined;
  #resolve: ((trailers: Metadata) => void) | undefined;
  #reject: ((error: unknown) => void) | undefined;

  constructor(owner: HookedCallOwner, createInner: (listener: CallListener) => ClientCall) {
    this.#owner = owner;
    this.inner = createInner(this);
  }

  get sharesReplies(): boolean {
    return this.#replies?.hasMessageHook === true;
  }

  /** Sends the call, or with a `reply` ends it unsent. Gives what `next()` gives. */
  start(hooks: readonly MessageHooks[], reply?: unknown): Promise<Metadata> {
    if (this.#status !== undefined) return Promise.reject(errorOf(this.#status, this.inner.method));
    if (hooks.length > 0) this.#openLanes(hooks);
    this.state = 'calling';
    return new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
      if (reply === undefined) {
        this.inner.start();
      } else if (!this.inner.isOver) {
        this.onMessage(reply, undefined);
        this.inner.cancel(OK);
      }
    });
  }

  write(message: unknown, compress: boolean): boolean {
    const lane = this.#requests;
    if (lane === undefined) return this.inner.write(message, compress);
    lane.pass(message, compress);
    return this.#hasRoom && !lane.isBusy && !this.inner.isOver;
  }

  halfClose(): void {
    if (this.#requests?.isBusy) this.#requests.after(() => this.inner.halfClose());
    else this.inner.halfClose();
  }

  request(count: number): void {
    // A message may be delivered at once, and a hook must not run inside the application's read.
    if (this.#replies === undefined) this.inner.request(count);
    else defer(() => this.inner.request(count));
  }

  /** Does not wait for a hook, and drops the replies that do. */
  cancel(status: Status): void {
    this.inner.cancel(status);
    this.#settle(status);
  }

  onHeaders(headers: Metadata): void {
    const lane = this.#replies;
    if (lane === undefined) {
      this.#owner.onHeaders(headers);
      return;
    }
    try {
      this.#scope?.runInAsyncScope(lane.passHeaders, lane, headers, () => this.#owner.onHeaders(headers));
    } catch (error) {
      this.cancel(interceptorFailure(error));
    }
  }

  onMessage(reply: unknown, lent: ReadableBuffer | undefined): void {
    const lane = this.#replies;
    if (lane === undefined) this.#owner.onMessage(reply, lent);
    else this.#scope?.runInAsyncScope(lane.pass, lane, reply, lent);
  }

  onWritable(): void {
    this.#hasRoom = true;
    if (!this.#requests?.isBusy) this.#owner.onWritable();
  }

  onWriteClosed(): void {
    this.#owner.onWriteClosed();
  }

  onStatus(status: Status): void {
    if (this.state === 'settled') return;
    if (!this.#replies?.isBusy) {
      this.#settle(status);
      return;
    }
    this.state = 'draining';
    this.#replies.after(() => this.#settle(status));
    this.#owner.onInnerEnd(status);
  }

  #openLanes(hooks: readonly MessageHooks[]): void {
    const { inner } = this;
    this.#scope = captureScope();
    this.#requests = new HookLane(hooks, 'onRequest', {
      codec: inner.method.requestCodec,
      isOutgoing: true,
      isOver: () => inner.isOver,
      fail: (error) => inner.isOver || this.cancel(interceptorFailure(error)),
      deliver: (message, compress) => {
        this.#hasRoom = inner.write(message, compress);
      },
      onIdle: () => this.#hasRoom && !inner.isOver && this.#owner.onWritable(),
    });
    this.#replies = new HookLane(hooks, 'onResponse', {
      codec: inner.method.responseCodec,
      isOutgoing: false,
      isOver: () => this.state === 'settled',
      fail: (error) => this.cancel(interceptorFailure(error)),
      deliver: (message, lent) => this.#owner.onMessage(message, lent),
      drop: (lent) => lent?.release(),
    });
  }

  #settle(status: Status): void {
    if (this.state === 'settled') return;
    this.state = 'settled';
    this.#status = status;
    if (status.code === Code.OK) this.#resolve?.(status.trailers ?? new Metadata());
    else this.#reject?.(errorOf(status, this.inner.method));
    this.#owner.onSettled(status);
  }
}

export function interceptorFailure(error: unknown): Status {
  const status = toStatus(error, Code.UNKNOWN, 'an interceptor failed');
  return status.code === Code.OK ? { ...status, code: Code.UNKNOWN } : status;
}
