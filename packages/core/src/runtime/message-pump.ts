import { defer } from './scheduling.js';

export interface PumpTarget {
  /** Returns false to pause the pump until `resume`. */
  write(message: unknown): boolean;
  /** The iterable is exhausted, or has been closed after `stop`. */
  onPumpDone(): void;
  onPumpError(error: unknown): void;
}

/** Writes an application's iterable to a call, taking each message only when there is room for it. */
export class MessagePump {
  readonly #iterator: Iterator<unknown> | AsyncIterator<unknown>;
  readonly #target: PumpTarget;
  #state: 'paused' | 'running' | 'over' = 'paused';

  /** The pump starts paused. */
  constructor(messages: Iterable<unknown> | AsyncIterable<unknown>, target: PumpTarget) {
    this.#iterator = Symbol.asyncIterator in messages ? messages[Symbol.asyncIterator]() : messages[Symbol.iterator]();
    this.#target = target;
  }

  resume(): void {
    if (this.#state !== 'paused') return;
    this.#state = 'running';
    // Not at once: the application's code must not run inside whichever of its own calls led here.
    defer(this.#pull);
  }

  /** Closes the iterator, so that its `finally` blocks run. */
  stop(): void {
    if (this.#state === 'over') return;
    this.#state = 'over';
    Promise.resolve()
      .then(() => this.#iterator.return?.())
      .then(
        () => this.#target.onPumpDone(),
        (error) => this.#target.onPumpError(error),
      );
  }

  readonly #pull = (): void => {
    try {
      while (this.#state === 'running') {
        const step = this.#iterator.next();
        if ('then' in step) {
          step.then(this.#continueWith, this.#fail);
          return;
        }
        if (step.value instanceof Promise) {
          // As `for await` does. Sent as it is, a promise would pass for a message with no fields.
          step.value.then((value) => this.#continueWith({ ...step, value }), this.#fail);
          return;
        }
        this.#handle(step);
      }
    } catch (error) {
      this.#fail(error);
    }
  };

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

  #handle(step: IteratorResult<unknown>): void {
    if (this.#state !== 'running') return;
    if (step.done) {
      this.#state = 'over';
      this.#target.onPumpDone();
    } else if (!this.#target.write(step.value) && this.#state === 'running') {
      this.#state = 'paused';
    }
  }
}
