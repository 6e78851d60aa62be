import { captureScope } from '../platform/async-scope.js';
import { defer } from '../util/defer.js';
import { isPromiseLike } from '../util/promises.js';
import { iterateMessages, type MessageIterator, type Messages } from './message-iterator.js';

export interface PumpTarget {
  /** Returns false to pause the pump until `resume`. */
  write(message: unknown): boolean;
  /** The iterable is exhausted, or has been closed after `stop`. */
  onPumpDone(): void;
  onPumpError(error: unknown): void;
}

/**
 * Writes an application's iterable to a call, taking each message only when there is room for it. The iterable
 * stays in the async scope of whoever made the pump, though it is another call's I/O that makes the room.
 */
export class MessagePump {
  readonly #iterator: MessageIterator;
  readonly #target: PumpTarget;
  #state: 'paused' | 'running' | 'over' = 'paused';
  #scope = captureScope();

  /** The pump starts paused. */
  constructor(messages: Messages, target: PumpTarget) {
    this.#iterator = iterateMessages(messages);
    this.#target = target;
  }

  resume(): void {
    if (this.#state !== 'paused') return;
    this.#state = 'running';
    // Not at once: the application's code must not run inside whichever of its own calls led here.
    this.#scope.runInAsyncScope(defer, undefined, () => this.#pull());
  }

  /** Closes the source, so that its `finally` blocks run. */
  stop(): void {
    if (this.#state !== 'over') this.#close(() => this.#target.onPumpDone());
  }

  #close(onClosed: () => void): void {
    this.#state = 'over';
    this.#scope.runInAsyncScope(() =>
      Promise.resolve()
        .then(() => this.#iterator.return?.())
        .then(onClosed, this.#fail),
    );
  }

  #pull(): void {
    try {
      while (this.#state === 'running') {
        const step = this.#iterator.next();
        if ('then' in step) {
          step.then(this.#continueWith, this.#fail);
          return;
        }
        if (isPromiseLike(step.value)) {
          this.#awaitValue(step, step.value);
          return;
        }
        this.#handle(step);
      }
    } catch (error) {
      this.#fail(error);
    }
  }

  /** As `for await` does. Sent as it is, a promise would pass for a message with no fields. */
  #awaitValue(step: IteratorResult<unknown>, promise: PromiseLike<unknown>): void {
    promise.then(
      (value) => this.#continueWith({ ...step, value }),
      (error) => this.#closeAndFail(error),
    );
  }

  readonly #continueWith = (step: IteratorResult<unknown>): void => {
    try {
      this.#handle(step);
    } catch (error) {
      this.#fail(error);
    }
    this.#pull();
  };

  readonly #fail = (error: unknown): void => {
    this.#state = 'over';
    this.#target.onPumpError(error);
  };

  /** The iterator has not failed itself, so it is still open. */
  #closeAndFail(error: unknown): void {
    if (this.#state === 'over') this.#fail(error);
    else this.#close(() => this.#fail(error));
  }

  #handle(step: IteratorResult<unknown>): void {
    if (this.#state !== 'running') return;
    if (step.done) {
      this.#state = 'over';
      this.#target.onPumpDone();
    } else if (!this.#target.write(step.value) && this.#state === 'running') {
      this.#state = 'paused';
      // The generator may have entered a storage since it started.
      this.#scope = captureScope();
    }
  }
}
