import type { Holder } from '../memory/holding.js';
import type { Status } from '../values/status.js';

interface HeldStream {
  readonly hasDemand: boolean;
  resumeInput(): void;
  cancel(status: Status): void;
  fail(status: Status): void;
}

/** A stream as the memory budget sees it. These are not the stream's own methods, whose names transports may use. */
export class StreamHolder implements Holder {
  readonly #stream: HeldStream;
  readonly #isClient: boolean;

  constructor(stream: HeldStream, isClient: boolean) {
    this.#stream = stream;
    this.#isClient = isClient;
  }

  isWaitingForPeer(): boolean {
    return this.#stream.hasDemand;
  }

  onAdmitted(): void {
    this.#stream.resumeInput();
  }

  evict(status: Status, hasUnsent: boolean): void {
    if (hasUnsent || this.#isClient) this.#stream.cancel(status);
    else this.#stream.fail(status);
  }
}
