import { Code, Metadata, type Method, type Peer, type ReadableBuffer, type Status } from '@switchyard/core';
import { type AsyncScope, captureScope, defer, InterceptorChain, toError, toStatus } from '@switchyard/core/internal';
import type { CallOptions, OutgoingCall } from '../api/call-options.js';
import { ClientCall } from './client-call.js';
import type { CallEnvironment } from './environment.js';
import type { CallHandle, CallListener } from './handle.js';
import { copyMessage, encodingFailure } from './snapshot.js';

/** A call behind the channel's interceptors. The deadline and the signal work while the interceptors are still deciding. */
export class InterceptedCall implements CallHandle, CallListener {
  readonly #inner: ClientCall;
  readonly #listener: CallListener;
  readonly #chain: InterceptorChain<OutgoingCall>;
  /** Copies of the requests written before `next()`, which have yet to pass the hooks. Undefined from then on. */
  #held: { readonly message: unknown; readonly compress: boolean }[] | undefined = [];
  #isHalfCloseHeld = false;
  /** The AsyncLocalStorage context of the last `next()`, for hooks that a transport's events lead to. */
  #scope: AsyncScope | undefined;
  #settleNext: ((status: Status) => void) | undefined;
  #innerStatus: Status | undefined;
  #isFinished = false;

  constructor(
    environment: CallEnvironment,
    method: Method,
    options: CallOptions,
    listener: CallListener,
    authority?: string,
  ) {
    this.#listener = listener;
    this.#inner = new ClientCall(environment, method, options, this, authority);
    const view: OutgoingCall = new CallView(this.#inner);
    this.#chain = new InterceptorChain(environment.settings.interceptors, view, () => this.#proceed());
    this.#chain.run().then(
      () => this.#finish(this.#innerStatus as Status),
      (error) => this.#finish(interceptorFailure(error)),
    );
  }

  get isOver(): boolean {
    return this.#inner.isOver;
  }

  get peer(): Peer | undefined {
    return this.#inner.peer;
  }

  write(message: unknown, compress: boolean): boolean {
    if (this.#inner.isOver) return false;
    if (this.#held !== undefined) return this.#hold(message, compress);
    try {
      return this.#inner.write(this.#chain.passRequest(message), compress);
    } catch (error) {
      this.#inner.cancel(interceptorFailure(error));
      return false;
    }
  }

  halfClose(): void {
    if (this.#held === undefined) this.#inner.halfClose();
    else this.#isHalfCloseHeld = true;
  }

  request(count: number): void {
    // A message may be delivered at once, and a hook must not run inside the application's read.
    if (this.#chain.hasHooks) defer(() => this.#inner.request(count));
    else this.#inner.request(count);
  }

  cancel(status: Status): void {
    this.#inner.cancel(status);
  }

  onHeaders(headers: Metadata): void {
    try {
      this.#scope?.runInAsyncScope(this.#chain.passHeaders, this.#chain, headers);
    } catch (error) {
      this.#inner.cancel(interceptorFailure(error));
      return;
    }
    this.#listener.onHeaders(headers);
  }

  onMessage(reply: unknown, lent: ReadableBuffer | undefined): void {
    let message = reply;
    try {
      if (this.#scope !== undefined)
        message = this.#scope.runInAsyncScope(this.#chain.passResponse, this.#chain, reply);
    } catch (error) {
      this.#inner.cancel(interceptorFailure(error));
    }
    if (this.#inner.isOver) lent?.release();
    else this.#listener.onMessage(message, lent);
  }

  onWritable(): void {
    this.#listener.onWritable();
  }

  onWriteClosed(): void {
    this.#listener.onWriteClosed();
  }

  onStatus(status: Status): void {
    this.#innerStatus = status;
    // An interceptor may itself abort the call, before the handle has been returned.
    if (this.#settleNext === undefined) defer(() => this.#finish(status));
    else this.#settleNext(status);
  }

  #hold(request: unknown, compress: boolean): boolean {
    try {
      this.#held?.push({ message: copyMessage(request, this.#inner.method.requestCodec), compress });
    } catch (error) {
      this.#inner.cancel(encodingFailure(error));
    }
    return false;
  }

  #proceed(): Promise<Metadata> {
    if (this.#chain.hasHooks) this.#scope = captureScope();
    return new Promise((resolve, reject) => {
      this.#settleNext = (status) => {
        if (status.code === Code.OK) resolve(status.trailers ?? new Metadata());
        else reject(toError(status));
      };
      if (this.#innerStatus !== undefined) this.#settleNext(this.#innerStatus);
      const held = this.#held ?? [];
      this.#held = undefined;
      this.#inner.start();
      let hasRoom = false;
      for (const { message, compress } of held) hasRoom = this.write(message, compress);
      if (this.#isHalfCloseHeld) this.#inner.halfClose();
      if (hasRoom) this.#listener.onWritable();
    });
  }

  #finish(status: Status): void {
    if (this.#isFinished) return;
    this.#isFinished = true;
    this.#inner.cancel(status);
    this.#listener.onStatus(status);
  }
}

class CallView implements OutgoingCall {
  readonly method: Method;
  readonly metadata: Metadata;
  readonly target: string;
  readonly #call: ClientCall;

  constructor(call: ClientCall) {
    this.method = call.method;
    this.metadata = call.metadata;
    this.target = call.environment.hub.owner.target;
    this.#call = call;
  }

  get deadline(): Date | undefined {
    const { deadline } = this.#call;
    return deadline === undefined ? undefined : new Date(Date.now() + deadline - performance.now());
  }

  limitTimeout(timeoutMs: number): void {
    this.#call.limitTimeout(timeoutMs);
  }
}

function interceptorFailure(error: unknown): Status {
  const status = toStatus(error, Code.UNKNOWN, 'an interceptor failed');
  return status.code === Code.OK ? { ...status, code: Code.UNKNOWN } : status;
}
