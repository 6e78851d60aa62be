import type { ReadableBuffer } from '../buffers/readable-buffer.js';
import { Code, type Status } from '../values/status.js';
import { errorForCaller, rejectWith } from '../values/statuses.js';

export interface MessageSource {
  request(count: number): void;
}

const DONE: IteratorReturnResult<undefined> = Object.freeze({ done: true, value: undefined });

/** The reading half of a call as an async iterator. It asks for one message at a time, so nothing piles up here. */
export class MessageReader<T> implements AsyncIterableIterator<T> {
  readonly #source: MessageSource;
  #message: T | undefined;
  #hasMessage = false;
  #isRequested = false;
  #end: Status | undefined;
  /** The memory under the last borrowed message. */
  #lent: ReadableBuffer | undefined;
  #wake: (() => void) | undefined;
  #pending: Promise<unknown> | undefined;
  #resolve: ((step: IteratorResult<T, undefined> | Promise<IteratorResult<T, undefined>>) => void) | undefined;

  constructor(source: MessageSource) {
    this.#source = source;
  }

  get hasMessage(): boolean {
    return this.#hasMessage;
  }

  push(message: T, lent: ReadableBuffer | undefined): void {
    this.#message = message;
    this.#hasMessage = true;
    this.#isRequested = false;
    this.#lent = lent;
    this.#notify();
  }

  /** No more messages will come. Reads fail unless the status is OK. */
  end(status: Status): void {
    this.#end ??= status;
    this.#notify();
  }

  /** Drops a message that has not been taken, and takes back what was borrowed. */
  discard(): void {
    this.#message = undefined;
    this.#hasMessage = false;
    this.#lent?.release();
    this.#lent = undefined;
  }

  /** Asks for the next message if need be, and says whether `take` has something to give. */
  poll(): boolean {
    if (this.#hasMessage) return true;
    if (this.#lent !== undefined) this.discard();
    if (!this.#isRequested && this.#end === undefined) {
      this.#isRequested = true;
      this.#source.request(1);
    }
    return this.#hasMessage || this.#end !== undefined;
  }

  /** After `poll` has said no: calls back once when it would say yes. */
  whenReady(wake: (() => void) | undefined): void {
    this.#wake = wake;
  }

  /** After `poll` has said yes: the message, the clean end, or a throw. */
  take(): IteratorResult<T, undefined> {
    if (this.#hasMessage) {
      const value = this.#message as T;
      this.#message = undefined;
      this.#hasMessage = false;
      return { done: false, value };
    }
    const end = this.#end as Status;
    if (end.code === Code.OK) return DONE;
    throw errorForCaller(end);
  }

  next(): Promise<IteratorResult<T, undefined>> {
    if (this.#pending !== undefined) return this.#nextAfter(this.#pending);
    if (!this.poll()) return this.#nextWhenReady();
    return this.#hasMessage ? Promise.resolve(this.take()) : this.#takeEnd();
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #nextAfter(pending: Promise<unknown>): Promise<IteratorResult<T, undefined>> {
    const next = (): Promise<IteratorResult<T, undefined>> => this.next();
    return pending.then(next, next);
  }

  #nextWhenReady(): Promise<IteratorResult<T, undefined>> {
    const pending = new Promise<IteratorResult<T, undefined>>((resolve) => {
      this.#resolve = resolve;
    });
    this.#pending = pending;
    return pending;
  }

  #takeEnd(): Promise<IteratorResult<T, undefined>> {
    const end = this.#end as Status;
    return end.code === Code.OK ? Promise.resolve(DONE) : rejectWith(end);
  }

  #notify(): void {
    const wake = this.#wake;
    const resolve = this.#resolve;
    this.#wake = undefined;
    this.#resolve = undefined;
    this.#pending = undefined;
    resolve?.(this.#hasMessage ? this.take() : this.#takeEnd());
    wake?.();
  }
}
