import type { Codec, Limits, Method } from '@switchyard/core';
import { copyOf } from '@switchyard/core/internal';
import type { CallEnvironment } from './environment.js';
import { ReplayBuffer } from './replay-buffer.js';
import { EncodedSnapshot } from './snapshot.js';

/** A request as the application wrote it, before any hook. */
export interface WrittenRequest {
  readonly message: unknown;
  readonly compress: boolean;
}

/** The requests that a call has sent, for an interceptor that may call `next()` again. */
export class KeptRequests {
  readonly #environment: CallEnvironment;
  readonly #codec: Codec;
  readonly #isStream: boolean;
  readonly #buffer: ReplayBuffer;

  constructor(environment: CallEnvironment, { requestCodec: codec, requestStream }: Method) {
    this.#isStream = requestStream;
    this.#environment = environment;
    this.#codec = codec;
    // An allowance of their own, so that an interceptor takes no room from the retry policy.
    this.#buffer = new ReplayBuffer(environment, codec, environment.keptForInterceptors);
  }

  /** Returns why the request cannot be kept, if it cannot. */
  keep(message: unknown, compress: boolean, limits: Limits): string | undefined {
    const { bufferPool, retryBufferBytes, retryBufferBytesPerCall } = this.#environment.settings;
    try {
      if (this.#fits(this.#codec.objects?.sizeOf(message) ?? 0)) {
        const snapshot = new EncodedSnapshot(message, this.#codec, compress, bufferPool, limits);
        const fits = this.#fits(snapshot.size);
        this.#buffer.add(snapshot);
        if (fits) return undefined;
      }
    } catch {
      return 'one of them cannot be encoded as it was written';
    }
    if (!this.#isStream) return "the channel's calls have outgrown its maxBufferedBytes";
    return `they outgrew retryBufferBytesPerCall (${retryBufferBytesPerCall}) or retryBufferBytes (${retryBufferBytes})`;
  }

  /** A single request has a limit of its own, so only the channel's memory stands in its way. */
  #fits(size: number): boolean {
    if (this.#buffer.fits(size)) return true;
    const { keptForInterceptors, settings } = this.#environment;
    return !this.#isStream && this.#buffer.end === 0 && keptForInterceptors.bytes + size <= settings.budget.limit;
  }

  /** Gives them back as messages, and lets go of them. */
  takeAll(): WrittenRequest[] {
    const requests = Array.from({ length: this.#buffer.end }, (_, index) => {
      const { bytes, size, compress } = this.#buffer.at(index) as EncodedSnapshot;
      return { message: this.#codec.decode(copyOf(bytes, 0, size)), compress };
    });
    this.release();
    return requests;
  }

  release(): void {
    this.#buffer.releaseBefore(this.#buffer.end);
  }
}
