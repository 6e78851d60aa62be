import { Code, Metadata, type Method, type ReadableBuffer, type Status } from '@switchyard/core';
import {
  type AsyncScope,
  captureScope,
  defer,
  isIterable,
  MessagePump,
  messageOf,
  type PumpTarget,
  withMethod,
} from '@switchyard/core/internal';
import type { CallOptions } from '../api/call-options.js';
import type { CallEnvironment } from '../call/environment.js';
import type { CallHandle, CallListener } from '../call/handle.js';
import { startCall } from '../call/start-call.js';

/** What the adapters for all shapes share: starting the call, sending its requests, and the options' callbacks. */
export abstract class ApplicationCall implements CallListener, PumpTarget {
  readonly handle: CallHandle;
  readonly method: Method;
  protected readonly options: CallOptions;
  /** The caller's AsyncLocalStorage context, kept only if some code of the caller's is going to run. */
  readonly #scope: AsyncScope | undefined;
  #pump: MessagePump | undefined;
  #hasServerEnded = false;

  constructor(environment: CallEnvironment, method: Method, options: CallOptions) {
    this.options = options;
    this.method = method;
    if (options.onHeaders || options.onTrailers) this.#scope = captureScope();
    this.handle = startCall(environment, method, options, this);
  }

  abstract onMessage(message: unknown, lent: ReadableBuffer | undefined): void;
  /** Gives the application the call's outcome. */
  protected abstract settle(status: Status): void;

  /** Sends the one request, or all those of an iterable, and then the half-close. */
  sendAll(input: unknown, method: Method): void {
    if (!method.requestStream) {
      this.handle.write(input, true);
      this.handle.halfClose();
      return;
    }
    try {
      if (!isIterable(input)) throw new TypeError(`${method.path} streams its requests: pass an iterable of them`);
      this.#pump = new MessagePump(input, this);
      this.#pump.resume();
    } catch (error) {
      this.onPumpError(error);
    }
  }

  write(message: unknown): boolean {
    return this.handle.write(message, true);
  }

  onPumpDone(): void {
    this.handle.halfClose();
  }

  onPumpError(error: unknown): void {
    // The server has given its verdict, and the replies that are still unread must not be lost.
    if (!this.#hasServerEnded) this.handle.cancel(cancelledBy('reading the requests', error));
  }

  onHeaders(headers: Metadata): void {
    const { onHeaders } = this.options;
    if (!onHeaders) return;
    try {
      this.#scope?.runInAsyncScope(onHeaders, undefined, headers);
    } catch (error) {
      this.handle.cancel(cancelledBy('onHeaders', error));
    }
  }

  onWritable(): void {
    this.#pump?.resume();
  }

  onWriteClosed(): void {
    this.#hasServerEnded = true;
    this.#pump?.stop();
  }

  onStatus(status: Status): void {
    this.#pump?.stop();
    const { onTrailers } = this.options;
    if (!onTrailers) {
      this.settle(withMethod(status, this.method.path));
      return;
    }
    // The status may have come inside the application's own read or cancel.
    defer(() => {
      let outcome = status;
      try {
        this.#scope?.runInAsyncScope(onTrailers, undefined, status.trailers ?? new Metadata());
      } catch (error) {
        outcome = cancelledBy('onTrailers', error);
      }
      this.settle(withMethod(outcome, this.method.path));
    });
  }
}

function cancelledBy(what: string, error: unknown): Status {
  return { code: Code.CANCELLED, message: `${what} threw: ${messageOf(error)}`, cause: error };
}
