import { Code, type Codec, type Method, type ReadableBuffer, type Status } from '@switchyard/core';
import { MessageReader, messageOf, Timer, toError } from '@switchyard/core/runtime';
import type { CallOptions } from '../call-options.js';
import { ApplicationCall } from './application-call.js';
import { unsendable } from './attempt.js';
import { copyMessage } from './replay-buffer.js';
import { ABANDONED } from './reply-stream.js';
import type { CallEnvironment } from './types.js';

/**
 * A call that is driven step by step, by one reader and one writer at a time. `write`, `read` and `hasNext`
 * throw the StatusError of a failed call. Disposal, or leaving a `for await` over it, cancels the call.
 */
export interface Call<Request, Reply> extends AsyncIterable<Reply>, Disposable, AsyncDisposable {
  /**
   * Waits until flow control has room, then sends the message and resolves true. Resolves false, having sent
   * nothing, if writing is no longer possible.
   */
  write(message: Request, options?: WriteOptions): Promise<boolean>;
  /** The next reply, or `undefined` after a clean end. */
  read(options?: StepOptions): Promise<Reply | undefined>;
  /** Waits until it is known whether `read` has a reply to give, without taking it. */
  hasNext(options?: StepOptions): Promise<boolean>;
  /** Says that no more requests follow, after a write that is still waiting. */
  halfClose(): void;
  /** Ends the call with CANCELLED. Both arguments show in this side's error. */
  cancel(message?: string, cause?: unknown): void;
}

export interface StepOptions {
  /** How long this step may wait. It then throws an error named `TimeoutError`, has had no effect, and the call lives on. */
  readonly timeoutMs?: number | undefined;
}

export interface WriteOptions extends StepOptions {
  /** Set to false to send this message uncompressed on a call that uses compression. */
  readonly compress?: boolean | undefined;
}

export class StepwiseCall implements Call<unknown, unknown>, AsyncIterator<unknown> {
  readonly #call: SteppedCall;
  readonly #codec: Codec;
  #isReading = false;
  #isWriting = false;
  #isHalfClosed = false;

  constructor(environment: CallEnvironment, method: Method, options: CallOptions) {
    this.#call = new SteppedCall(environment, method, options);
    this.#codec = method.requestCodec;
  }

  async write(message: unknown, { timeoutMs, compress = true }: WriteOptions = {}): Promise<boolean> {
    if (this.#isWriting) throw busy('write');
    const call = this.#call;
    if (this.#isHalfClosed || call.isWriteClosed) return call.refuseWrite();
    if (call.hasRoom) return call.send(message, compress);

    const copy = call.copy(message, this.#codec);
    this.#isWriting = true;
    try {
      if (!call.isWriteClosed) await waitFor('write', timeoutMs, (wake) => call.whenWritable(wake));
      return call.isWriteClosed ? call.refuseWrite() : call.send(copy, compress);
    } finally {
      this.#isWriting = false;
      if (this.#isHalfClosed) call.halfClose();
    }
  }

  async read(options?: StepOptions): Promise<unknown> {
    if (this.#isReading || !this.#call.reader.poll()) await this.#awaitReply('read', options);
    return this.#call.reader.take().value;
  }

  async hasNext(options?: StepOptions): Promise<boolean> {
    const { reader } = this.#call;
    if (this.#isReading || !reader.poll()) await this.#awaitReply('hasNext', options);
    return reader.hasMessage || !reader.take().done;
  }

  halfClose(): void {
    this.#isHalfClosed = true;
    if (!this.#isWriting) this.#call.halfClose();
  }

  cancel(message = 'the call was cancelled', cause?: unknown): void {
    const text = cause === undefined ? message : `${message}: ${messageOf(cause)}`;
    this.#call.cancel({ code: Code.CANCELLED, message: text, cause });
  }

  async next(): Promise<IteratorResult<unknown>> {
    if (this.#isReading || !this.#call.reader.poll()) await this.#awaitReply('read', undefined);
    return this.#call.reader.take();
  }

  async return(): Promise<IteratorResult<unknown>> {
    this[Symbol.dispose]();
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  [Symbol.dispose](): void {
    this.#call.reader.discard();
    this.#call.cancel(ABANDONED);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this[Symbol.dispose]();
  }

  async #awaitReply(step: string, options: StepOptions | undefined): Promise<void> {
    if (this.#isReading) throw busy('read');
    this.#isReading = true;
    try {
      await waitFor(step, options?.timeoutMs, (wake) => this.#call.reader.whenReady(wake));
    } finally {
      this.#isReading = false;
    }
  }
}

/** The state under a stepwise call: what the one call path has reported so far. */
class SteppedCall extends ApplicationCall {
  readonly reader = new MessageReader<unknown>(this.handle);
  hasRoom = true;
  isWriteClosed = false;
  #status: Status | undefined;
  #wakeWriter: (() => void) | undefined;

  send(message: unknown, compress: boolean): boolean {
    this.hasRoom = this.handle.write(message, compress);
    return !this.isWriteClosed || this.refuseWrite();
  }

  /** A copy of a message that has to wait. One that cannot be copied cannot be sent, and fails the call. */
  copy(message: unknown, codec: Codec): unknown {
    try {
      return copyMessage(message, codec);
    } catch (error) {
      this.cancel(unsendable(error));
      return undefined;
    }
  }

  refuseWrite(): false {
    if (this.#status !== undefined && this.#status.code !== Code.OK) throw toError(this.#status);
    return false;
  }

  whenWritable(wake: (() => void) | undefined): void {
    this.#wakeWriter = wake;
  }

  halfClose(): void {
    this.handle.halfClose();
  }

  cancel(status: Status): void {
    this.handle.cancel(status);
  }

  onMessage(message: unknown, lent: ReadableBuffer | undefined): void {
    this.reader.push(message, lent);
  }

  override onWritable(): void {
    this.hasRoom = true;
    this.#wakeWriter?.();
  }

  override onWriteClosed(): void {
    this.isWriteClosed = true;
    this.#wakeWriter?.();
  }

  override onStatus(status: Status): void {
    this.#status = status;
    this.onWriteClosed();
    super.onStatus(status);
  }

  protected settle(status: Status): void {
    this.reader.end(status);
  }
}

function waitFor(step: string, timeoutMs: number | undefined, subscribe: (wake?: () => void) => void): Promise<void> {
  return new Promise((resolve, reject) => {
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
