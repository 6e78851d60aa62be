import {
  Code,
  type MessageHooks,
  Metadata,
  type Method,
  type Peer,
  type ReadableBuffer,
  type Status,
} from '@switchyard/core';
import { type ChainEnd, copyMessage, defer, InterceptorChain, type RosterEntry } from '@switchyard/core/internal';
import type { CallOptions, OutgoingCall } from '../api/call-options.js';
import { Cancellation } from '../channel/cancellation.js';
import { CallView } from './call-view.js';
import { ClientCall } from './client-call.js';
import type { CallEnvironment } from './environment.js';
import type { CallHandle, CallListener } from './handle.js';
import { HookedCall, type HookedCallOwner, interceptorFailure } from './hooked-call.js';
import { KeptRequests, type WrittenRequest } from './kept-requests.js';
import { deadlineStatus, errorOf } from './outcomes.js';
import { encodingFailure } from './snapshot.js';

const SUPERSEDED: Status = { code: Code.CANCELLED, message: 'an interceptor has called next() again' };
const REPLY_DELIVERED = 'a reply has already been delivered to the caller';
const NOT_REPLAYABLE = 'the requests cannot be replayed, as';

/**
 * A call behind interceptors, as the application holds it. Each innermost `next()` is a `HookedCall` of its own:
 *
 *     deciding --the innermost next()--> calling --its outcome--> returning --the outermost has returned--> finished
 *        ^---------------------------------next() once more-----------'
 *
 * Requests wait in any state but calling. The deadline and the signal hold throughout: the first inner call watches
 * them from the start, and a `Cancellation` takes over when that call has ended and this one has not.
 */
export class InterceptedCall implements CallHandle, HookedCallOwner, ChainEnd {
  readonly #environment: CallEnvironment;
  readonly #method: Method;
  readonly #options: CallOptions;
  readonly #listener: CallListener;
  readonly #chain: InterceptorChain<OutgoingCall>;
  readonly #first: ClientCall;
  #state: 'deciding' | 'calling' | 'returning' | 'finished' = 'deciding';
  #current: HookedCall;
  #outcome: Status | undefined;
  /** Why the caller's wait is over, whatever the interceptors do next. */
  #interruption: Status | undefined;
  #cancellation: Cancellation | undefined;
  /** Set if this call may outlast an inner one, so that the channel's `shutdown` and `close` know of it. */
  #entry: RosterEntry<InterceptedCall> | undefined;
  #demand = 0;
  #isHalfClosed = false;
  #waiting: WrittenRequest[] = [];
  #kept: KeptRequests | undefined;
  /** What stands in the way of another `next()`. */
  #obstacle: string | undefined;
  #wakeReaders: (() => void)[] | undefined;

  constructor(
    environment: CallEnvironment,
    method: Method,
    options: CallOptions,
    listener: CallListener,
    authority?: string,
  ) {
    this.#environment = environment;
    this.#method = method;
    this.#options = options;
    this.#listener = listener;
    this.#current = new HookedCall(this, (hooked) => new ClientCall(environment, method, options, hooked, authority));
    this.#first = this.#current.inner;
    const view: OutgoingCall = new CallView(this, this.#first);
    this.#chain = new InterceptorChain(environment.interceptors, view, this);
    this.#chain.run().then(
      () => this.#finish(this.#outcome as Status),
      (error) => this.#finish(interceptorFailure(error)),
    );
    if (this.#chain.hasFollowUp) this.#occupyChannel();
  }

  get isOver(): boolean {
    const isAboutToCallAgain = this.#state === 'deciding' && this.#current.state === 'settled' && this.#mayCallAgain();
    return this.#current.inner.isOver && !isAboutToCallAgain;
  }

  get peer(): Peer | undefined {
    return this.#current.inner.peer;
  }

  get deadline(): number | undefined {
    return (this.#cancellation ?? this.#current.inner).deadline;
  }

  write(message: unknown, compress: boolean): boolean {
    if (this.#isHalfClosed || (this.isOver && !this.#mayCallAgain())) return false;
    if (this.#state === 'calling') return this.#send(message, compress);
    try {
      this.#waiting.push({ message: copyMessage(message, this.#method.requestCodec), compress });
      this.#wake();
    } catch (error) {
      this.cancel(encodingFailure(error));
    }
    return false;
  }

  halfClose(): void {
    this.#isHalfClosed = true;
    if (this.#state === 'calling') this.#current.halfClose();
    else this.#wake();
  }

  request(count: number): void {
    this.#demand += count;
    if (this.#state === 'calling') this.#current.request(count);
  }

  cancel(status: Status): void {
    if (this.#interruption !== undefined) return;
    this.#interruption = status;
    if (this.#current.state !== 'settled') this.#current.cancel(status);
    else if (this.#state === 'deciding' || this.#outcome?.code !== Code.OK) this.#finish(status);
  }

  expire(): void {
    this.cancel(deadlineStatus(this.#method));
  }

  limitTimeout(timeoutMs: number): void {
    this.#cancellation?.limit(timeoutMs);
    this.#current.inner.limitTimeout(timeoutMs);
  }

  async readRequest(): Promise<unknown> {
    const { path, requestStream, requestCodec } = this.#method;
    if (requestStream) throw new TypeError(`${path} streams its requests: see them with an onRequest hook`);
    while (this.#state === 'deciding' && this.#waiting.length === 0 && !this.#isHalfClosed) {
      this.#wakeReaders ??= [];
      await new Promise<void>((wake) => this.#wakeReaders?.push(wake));
    }
    const [request] = this.#waiting;
    if (request !== undefined) return copyMessage(request.message, requestCodec);
    if (this.#state === 'finished') throw errorOf(this.#outcome as Status, this.#method);
    throw new Error('No request is waiting: call readRequest() before next()');
  }

  proceed(hooks: readonly MessageHooks[]): Promise<Metadata> {
    if (this.#state === 'finished') return Promise.reject(errorOf(this.#outcome as Status, this.#method));
    const current = this.#openCurrent();
    if (hooks.length > 0) this.#occupyChannel();
    const outcome = current.start(hooks);
    if (this.#demand > 0) current.request(this.#demand);
    let hasRoom = false;
    if (this.#waiting.length > 0) {
      for (const { message, compress } of this.#waiting.splice(0)) hasRoom = this.#send(message, compress);
    } else {
      // A writer may have been paused by the inner call before this one.
      hasRoom = current.inner !== this.#first;
    }
    if (this.#isHalfClosed) current.halfClose();
    else if (hasRoom) this.#listener.onWritable();
    return outcome;
  }

  answer(reply: unknown, hooks: readonly MessageHooks[]): Promise<Metadata> | undefined {
    const { requestStream, responseStream, responseCodec } = this.#method;
    // `call.metadata.set()` returns the metadata, and `call.values.set()` the values.
    const isReply = reply !== undefined && !(reply instanceof Metadata || reply instanceof Map);
    if (!isReply || requestStream || responseStream || this.#state === 'finished') return undefined;
    const copy = copyMessage(reply, responseCodec);
    return this.#openCurrent().start(hooks, copy);
  }

  rewind(): void {
    // An inner interceptor may have thrown before its own `next()`, or without waiting for it.
    if (this.#state === 'deciding') return;
    if (this.#state === 'calling') this.#current.cancel(SUPERSEDED);
    // A loop that calls again at once would give the deadline's timer no turn.
    if (this.#current.inner.isLate) this.#interruption ??= deadlineStatus(this.#method);
    if (this.#interruption !== undefined) throw errorOf(this.#interruption, this.#method);
    if (this.#obstacle !== undefined) throw this.#refusalToRepeat(this.#outcome as Status);
    this.#state = 'deciding';
    this.#waiting = [...(this.#kept?.takeAll() ?? []), ...this.#waiting];
    this.#kept = undefined;
    this.#watchCaller();
  }

  onHeaders(headers: Metadata): void {
    this.#listener.onHeaders(headers);
  }

  onMessage(reply: unknown, lent: ReadableBuffer | undefined): void {
    this.#ruleOutRepeat(REPLY_DELIVERED);
    this.#listener.onMessage(reply, lent);
  }

  onWritable(): void {
    this.#listener.onWritable();
  }

  onWriteClosed(): void {
    if (!this.#isHalfClosed) this.#ruleOutRepeat(`${NOT_REPLAYABLE} the caller was told to stop writing them`);
    this.#listener.onWriteClosed();
  }

  onInnerEnd(status: Status): void {
    this.#takeOverLimits(status);
  }

  onSettled(status: Status): void {
    if (this.#state === 'finished') return;
    this.#outcome = status;
    if (this.#state === 'deciding') {
      this.#interruption ??= status;
      // An interceptor may itself abort the call, before the handle has been returned.
      defer(() => this.#finish(status));
      return;
    }
    this.#state = 'returning';
    if (status.code !== Code.OK && this.#mayCallAgain()) this.#takeOverLimits(status);
    if (status.code === Code.OK || !this.#mayCallAgain()) this.#leaveChannel();
  }

  #openCurrent(): HookedCall {
    if (this.#current.state === 'settled' && this.#interruption === undefined) {
      const { metadata, authority } = this.#first;
      const { deadline } = this;
      const timeoutMs = deadline === undefined ? undefined : deadline - performance.now();
      const options = { ...this.#options, metadata, timeoutMs };
      const createInner = (hooked: CallListener): ClientCall =>
        new ClientCall(this.#environment, this.#method, options, hooked, authority, this.#entry !== undefined);
      this.#current = new HookedCall(this, createInner);
    }
    this.#state = 'calling';
    return this.#current;
  }

  #send(message: unknown, compress: boolean): boolean {
    if (this.#mayCallAgain()) {
      this.#kept ??= new KeptRequests(this.#environment, this.#method);
      const problem = this.#kept.keep(message, compress, this.#current.inner.limits);
      if (problem !== undefined) this.#ruleOutRepeat(`${NOT_REPLAYABLE} ${problem}`);
    }
    return this.#current.write(message, compress);
  }

  #mayCallAgain(): boolean {
    return this.#chain.hasFollowUp && this.#obstacle === undefined && this.#interruption === undefined;
  }

  #ruleOutRepeat(obstacle: string): void {
    if (this.#obstacle === undefined || obstacle === REPLY_DELIVERED) this.#obstacle = obstacle;
    this.#kept?.release();
    this.#kept = undefined;
  }

  /** The inner call has ended with `status`, and no longer watches the deadline and the signal. */
  #takeOverLimits(status: Status): void {
    const { signal, parent } = this.#options;
    const hasExpired = status.code === Code.DEADLINE_EXCEEDED && this.#current.inner.isLate;
    const wasAborted = status.code === Code.CANCELLED && (signal?.aborted || parent?.signal?.aborted);
    if (!hasExpired && !wasAborted) {
      this.#watchCaller();
      return;
    }
    // The caller's own limit has ended the inner call, so only a pending hook remains to be cut short.
    this.#interruption ??= status;
    this.#current.cancel(status);
  }

  #watchCaller(): void {
    if (this.#cancellation !== undefined) return;
    const { deadline } = this;
    const { signal, parent } = this.#options;
    this.#cancellation = new Cancellation(this);
    const timeoutMs = deadline === undefined ? undefined : deadline - performance.now();
    const abortion = this.#cancellation.watch({ signal, parent, timeoutMs });
    if (abortion !== undefined) this.cancel(abortion);
  }

  #occupyChannel(): void {
    if (!this.#current.inner.isOver) this.#entry ??= this.#environment.dispatcher.enter(this);
  }

  #leaveChannel(): void {
    if (this.#entry !== undefined) this.#environment.dispatcher.leave(this.#entry);
    this.#entry = undefined;
  }

  /** Keeps the code of the failure, which is what the caller acts on. */
  #refusalToRepeat(outcome: Status): Error {
    const reason = `next() cannot be called again: ${this.#obstacle}`;
    if (outcome.code === Code.OK) return new Error(reason);
    const cause = errorOf(outcome, this.#method);
    return errorOf({ ...outcome, message: `${outcome.message} (${reason})`, cause }, this.#method);
  }

  #wake(): void {
    if (this.#wakeReaders !== undefined) for (const wake of this.#wakeReaders.splice(0)) wake();
  }

  #finish(status: Status): void {
    if (this.#state === 'finished') return;
    this.#state = 'finished';
    this.#outcome = status;
    this.#interruption ??= status;
    this.#current.cancel(status);
    this.#cancellation?.stop();
    this.#kept?.release();
    this.#waiting.length = 0;
    this.#wake();
    this.#leaveChannel();
    this.#listener.onStatus(status);
  }
}
