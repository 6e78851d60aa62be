import { Code, type ReadableBuffer, type Status } from '@switchyard/core';
import {
  isIterable,
  isPromiseLike,
  MessagePump,
  MessageReader,
  OK,
  type PumpTarget,
  wrongCount,
} from '@switchyard/core/internal';
import type { Tenant } from './reply-room.js';
import type { Outlet, Run, ServedCall } from './run.js';
import type { BoundHandler } from './service-checks.js';

const HANDLER_RETURNED: Status = { code: Code.CANCELLED, message: 'the call has ended' };

/**
 * Runs a handler that takes a request or an iterable of them, and returns a reply or an iterable of them:
 *
 *     awaiting-request -> awaiting-end -> awaiting-room -> running -> done
 *
 * A handler of a stream of requests skips the first two. An interruption ends any wait, but not a running handler.
 */
export class HandlerRun implements Run, PumpTarget, Tenant {
  readonly #call: ServedCall;
  readonly #outlet: Outlet;
  readonly #handle: BoundHandler;
  #state: 'awaiting-request' | 'awaiting-end' | 'awaiting-room' | 'running' | 'done' = 'awaiting-request';
  #reader: MessageReader<unknown> | undefined;
  #pump: MessagePump | undefined;
  /** For a method that takes one request. */
  #request: unknown;
  #lent: ReadableBuffer | undefined;

  constructor(call: ServedCall, outlet: Outlet, handle: BoundHandler) {
    this.#call = call;
    this.#outlet = outlet;
    this.#handle = handle;
  }

  start(isHalfClosed: boolean): void {
    if (this.#call.context.method.requestStream) {
      this.#reader = new MessageReader(this.#outlet);
      if (isHalfClosed) this.#reader.end(OK);
      this.#invokeGivenRoom();
    } else if (isHalfClosed) {
      this.onHalfClose();
    } else {
      // The second is asked for only in order to refuse it.
      this.#outlet.request(2);
    }
  }

  onRequest(message: unknown, lent: ReadableBuffer | undefined): void {
    if (this.#state === 'done') {
      lent?.release();
    } else if (this.#reader !== undefined) {
      this.#reader.push(message, lent);
    } else if (this.#state === 'awaiting-request') {
      this.#state = 'awaiting-end';
      this.#request = message;
      this.#lent = lent;
    } else {
      lent?.release();
      this.#call.fail(wrongCount('several', 'request'));
    }
  }

  onHalfClose(): void {
    if (this.#reader !== undefined) this.#reader.end(OK);
    else if (this.#state === 'awaiting-end') this.#invokeGivenRoom();
    else if (this.#state === 'awaiting-request') this.#call.fail(wrongCount('none', 'request'));
  }

  onWritable(): void {
    this.#pump?.resume();
  }

  onInterrupted(status: Status): void {
    this.#reader?.end(status);
    this.#pump?.stop();
    if (this.#state !== 'running') this.#succeed();
  }

  onReplyRoom(): void {
    if (this.#call.outcome === undefined) this.#call.scope.runInAsyncScope(this.#invoke, this);
  }

  onNoReplyRoom(status: Status): void {
    this.#call.fail(status);
  }

  write(reply: unknown): boolean {
    return this.#outlet.write(reply);
  }

  onPumpDone(): void {
    this.#succeed();
  }

  onPumpError(error: unknown): void {
    this.#throw(error);
  }

  #invokeGivenRoom(): void {
    this.#state = 'awaiting-room';
    if (this.#call.memory.takeReplyRoom(this)) this.onReplyRoom();
  }

  #invoke(): void {
    const input = this.#reader ?? this.#request;
    this.#request = undefined;
    this.#state = 'running';
    try {
      const result = this.#handle(input as never, this.#call.context);
      if (!isPromiseLike(result)) {
        this.#answer(result);
        return;
      }
      result.then(
        (value) => this.#answer(value),
        (error) => this.#throw(error),
      );
    } catch (error) {
      this.#throw(error);
    }
  }

  #answer(result: unknown): void {
    if (!this.#call.context.method.responseStream) {
      this.#outlet.write(result);
      this.#succeed();
      return;
    }
    try {
      if (!isIterable(result)) throw new TypeError('This method streams its replies: make its handler a generator');
      this.#pump = new MessagePump(result, this);
    } catch (error) {
      this.#throw(error);
      return;
    }
    if (this.#call.outcome === undefined) this.#pump.resume();
    else this.#pump.stop();
  }

  #succeed(): void {
    if (this.#cleanUp()) this.#outlet.finish(OK);
  }

  #throw(error: unknown): void {
    if (this.#cleanUp()) this.#outlet.finishThrowing(error);
  }

  /** Returns false if the run was already done. */
  #cleanUp(): boolean {
    if (this.#state === 'done') return false;
    this.#state = 'done';
    this.#request = undefined;
    this.#lent?.release();
    this.#lent = undefined;
    this.#reader?.discard();
    this.#reader?.end(this.#call.outcome ?? HANDLER_RETURNED);
    return true;
  }
}
