import { Code, type Method, type Status } from '@switchyard/core';
import { copyMessage, errorForCaller, messageOf, Timer } from '@switchyard/core/internal';
import { type CallOptions, checkTimeout } from '../api/call-options.js';
import type { Call, StepOptions, WriteOptions } from '../api/streams.js';
import type { CallEnvironment } from '../call/environment.js';
import { encodingFailure } from '../call/snapshot.js';
import { ABANDONED, ReadCall, ReplyIterator } from './reply-iterator.js';

/** A call whose requests the application writes one at a time, too. */
class WrittenCall extends ReadCall {
  flow: 'open' | 'full' | 'closed' = 'open';
  status: Status | undefined;
  #wakeWriter: (() => void) | undefined;

  get isWriteClosed(): boolean {
    return this.flow === 'closed' || this.handle.isOver;
  }

  /** There is no room, or the call is over and its interceptors have yet to return or to call again. */
  get isBlocked(): boolean {
    return this.flow === 'full' || (this.flow === 'open' && this.handle.isOver);
  }

  /** Returns whether the call took the message. */
  send(message: unknown, compress: boolean): boolean {
    if (this.isWriteClosed) return false;
    if (!this.handle.write(message, compress) && !this.isWriteClosed) this.flow = 'full';
    return !this.isWriteClosed;
  }

  whenWritable(wake: (() => void) | undefined): void {
    this.#wakeWriter = wake;
  }

  override onWritable(): void {
    if (this.flow === 'full') this.flow = 'open';
    this.#wakeWriter?.();
  }

  override onWriteClosed(): void {
    this.flow = 'closed';
    this.#wakeWriter?.();
  }

  protected override settle(status: Status): void {
    this.status = status;
    this.onWriteClosed();
    super.settle(status);
  }
}

/** A call of any shape, as `openCall` gives it. */
export class StepwiseCall extends ReplyIterator implements Call<unknown, unknown> {
  readonly #call: WrittenCall;
  #isReading = false;
  #isWriting = false;
  #isHalfClosed = false;

  constructor(environment: CallEnvironment, method: Method, options: CallOptions) {
    super();
    this.#call = new WrittenCall(environment, method, options);
  }

  async write(message: unknown, { timeoutMs, compress = true }: WriteOptions = {}): Promise<boolean> {
    if (this.#isWriting) throw busy('write');
    const call = this.#call;
    const isRefused = this.#isHalfClosed || call.flow === 'closed';
    const mustWait = !isRefused && call.isBlocked;
    if (!isRefused && !mustWait && call.send(message, compress)) return true;

    this.#isWriting = true;
    try {
      if (mustWait) {
        const copy = this.#copy(message);
        while (call.isBlocked) await waitFor('write', timeoutMs, (wake) => call.whenWritable(wake));
        if (call.send(copy, compress)) return true;
      }
      await this.#throwIfFailed();
      // If the message ended the call and an interceptor has called again, the message is on its way after all.
      return !isRefused && !call.isWriteClosed;
    } finally {
      this.#isWriting = false;
      if (this.#isHalfClosed) call.handle.halfClose();
    }
  }

  read(options?: StepOptions): Promise<unknown> {
    return this.#readStep('read', options, (reader) => reader.take().value);
  }

  hasNext(options?: StepOptions): Promise<boolean> {
    return this.#readStep('hasNext', options, (reader) => reader.hasMessage || !reader.take().done);
  }

  halfClose(): void {
    this.#isHalfClosed = true;
    if (!this.#isWriting) this.#call.handle.halfClose();
  }

  cancel(message = 'the call was cancelled', cause?: unknown): void {
    const text = cause === undefined ? message : `${message}: ${messageOf(cause)}`;
    this.#call.handle.cancel({ code: Code.CANCELLED, message: text, cause });
  }

  next(): Promise<IteratorResult<unknown>> {
    return this.#readStep('read', undefined, (reader) => reader.take());
  }

  [Symbol.dispose](): void {
    this.#call.abandon(ABANDONED);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this[Symbol.dispose]();
  }

  /** A copy of a message that has to wait. One that cannot be copied cannot be sent, and fails the call. */
  #copy(message: unknown): unknown {
    try {
      return copyMessage(message, this.#call.method.requestCodec);
    } catch (error) {
      this.#call.handle.cancel(encodingFailure(error));
      return undefined;
    }
  }

  async #throwIfFailed(): Promise<void> {
    const call = this.#call;
    // The status may still be on its way through the interceptors.
    while (call.handle.isOver && call.status === undefined) await new Promise<void>((wake) => call.whenWritable(wake));
    if (call.status !== undefined && call.status.code !== Code.OK) throw errorForCaller(call.status);
  }

  async #readStep<T>(
    step: string,
    options: StepOptions | undefined,
    finish: (reader: ReadCall['reader']) => T,
  ): Promise<T> {
    if (this.#isReading) throw busy('read');
    const { reader } = this.#call;
    if (reader.poll()) return finish(reader);
    this.#isReading = true;
    try {
      await waitFor(step, options?.timeoutMs, (wake) => reader.whenReady(wake));
      return finish(reader);
    } finally {
      this.#isReading = false;
    }
  }
}

function waitFor(step: string, timeoutMs: number | undefined, subscribe: (wake?: () => void) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    if (timeoutMs !== undefined) checkTimeout(timeoutMs);
    const timeOut = (): void => {
      subscribe(undefined);
      reject(new DOMException(`${step}() waited for ${timeoutMs} ms; the call is still open`, 'TimeoutError'));
    };
    const timer = timeoutMs === undefined ? undefined : new Timer(timeoutMs, timeOut);
    subscribe(() => {
      timer?.cancel();
      resolve();
    });
  });
}

function busy(side: 'read' | 'write'): Error {
  return new Error(`Another ${side} is still waiting on this call: await each before starting the next`);
}
