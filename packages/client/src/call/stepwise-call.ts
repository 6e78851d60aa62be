import { Code, type Codec, type Method } from '@switchyard/core';
import { messageOf, Timer } from '@switchyard/core/internal';
import { type CallOptions, checkTimeout } from '../call-options.js';
import type { Call, StepOptions, WriteOptions } from '../streams.js';
import { ABANDONED } from './reply-stream.js';
import { StepwiseState } from './stepwise-state.js';
import type { CallEnvironment } from './types.js';

export class StepwiseCall implements Call<unknown, unknown>, AsyncIterator<unknown> {
  readonly #call: StepwiseState;
  readonly #codec: Codec;
  #isReading = false;
  #isWriting = false;
  #isHalfClosed = false;

  constructor(environment: CallEnvironment, method: Method, options: CallOptions) {
    this.#call = new StepwiseState(environment, method, options);
    this.#codec = method.requestCodec;
  }

  async write(message: unknown, { timeoutMs, compress = true }: WriteOptions = {}): Promise<boolean> {
    if (this.#isWriting) throw busy('write');
    const call = this.#call;
    if (!this.#isHalfClosed && call.hasRoom && call.send(message, compress)) return true;

    this.#isWriting = true;
    try {
      if (this.#isHalfClosed || call.isWriteClosed) return await call.refuseWrite();
      const copy = call.copy(message, this.#codec);
      if (!call.isWriteClosed) await waitFor('write', timeoutMs, (wake) => call.whenWritable(wake));
      return call.send(copy, compress) || (await call.refuseWrite());
    } finally {
      this.#isWriting = false;
      if (this.#isHalfClosed) call.halfClose();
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
    if (!this.#isWriting) this.#call.halfClose();
  }

  cancel(message = 'the call was cancelled', cause?: unknown): void {
    const text = cause === undefined ? message : `${message}: ${messageOf(cause)}`;
    this.#call.cancel({ code: Code.CANCELLED, message: text, cause });
  }

  next(): Promise<IteratorResult<unknown>> {
    return this.#readStep('read', undefined, (reader) => reader.take());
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
    this.#call.reader.end(ABANDONED);
    this.#call.cancel(ABANDONED);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this[Symbol.dispose]();
  }

  async #readStep<T>(
    step: string,
    options: StepOptions | undefined,
    finish: (reader: StepwiseState['reader']) => T,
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
