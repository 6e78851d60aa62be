import { nextTurn, Queue } from '@switchyard/core/internal';

/** Lets work through, in order, while less than `capacity` of it is counted. Each stream waits at most once. */
class Gate {
  protected used = 0;
  readonly #capacity: number;
  readonly #waiting = new Queue<() => void>();

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get isOpen(): boolean {
    return this.used < this.#capacity;
  }

  whenOpen(retry: () => void): void {
    this.#waiting.push(retry);
  }

  protected free(amount: number): void {
    this.used -= amount;
    while (this.isOpen && this.#waiting.length > 0) this.#waiting.shift()?.();
  }
}

class TurnGate extends Gate {
  spend(bytes: number): void {
    if (this.used === 0) nextTurn(() => this.free(this.used));
    // Even an empty message costs a zlib context.
    this.used += Math.max(bytes, MIN_JOB_BYTES);
  }
}

class ThreadGate extends Gate {
  run<T>(job: () => Promise<T>, onDone: (result: T) => void, onError: (error: unknown) => void): void {
    this.used++;
    job()
      .then(onDone, onError)
      .finally(() => this.free(1));
  }
}

const MIN_JOB_BYTES = 1024;

/** The plain bytes that all connections may compress and inflate on this thread in one turn of the event loop. */
export const turnGate = new TurnGate(2 * 1024 * 1024);
/** Large messages go to Node's thread pool, and leave one of its four threads for files and DNS. */
export const threadGate = new ThreadGate(3);
