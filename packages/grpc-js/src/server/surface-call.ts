import { Duplex, type DuplexOptions, Writable } from 'node:stream';
import type * as grpc from '@grpc/grpc-js';
import { Code, StatusError } from '@switchyard/core';
import { nextTick, nextTurn } from '@switchyard/core/internal';
import type { SentStatus, ServerSideCall } from './handler-call.js';

export type Failure = Partial<grpc.StatusObject> & { readonly message?: string };

/** What the code that runs a handler needs of the handler's `call`. */
export interface SurfaceCall extends Writable {
  cancelled: boolean;
}

export interface LoopPolicy {
  /** Whether a handler that leaves a `for await` over its requests early, and does not end its call, has it ended. */
  readonly endsWithLeftLoop?: boolean;
}

type SurfaceClass<Stream> = new (
  call: ServerSideCall,
  definition: { readonly path: string; readonly responseStream: boolean } & LoopPolicy,
  metadata: grpc.Metadata,
  request?: unknown,
) => SurfaceCall & Stream;

const DESTROYED: Failure = { code: Code.CANCELLED, details: 'the handler destroyed the call' };
const LEFT_LOOP = 'the handler left its loop over the requests, and did not end the call at once';

/** A failure that a handler reports on purpose has its text sent, as in grpc-js. */
export function statusOfFailure(failure: Failure, trailers?: grpc.Metadata): SentStatus {
  const { code, details, message = 'Unknown Error' } = failure;
  const metadata = trailers ?? failure.metadata;
  if (failure instanceof StatusError)
    return { code: failure.code, details: failure.statusMessage, metadata, trailers: failure.trailers };
  if (!Number.isInteger(code)) return { code: Code.UNKNOWN, details: message, metadata };
  return { code: code as number, details: typeof details === 'string' ? details : message, metadata };
}

function surfaceOver(Stream: typeof Writable, options: DuplexOptions) {
  return class ServerCall extends Stream {
    cancelled = false;
    declare metadata: grpc.Metadata;
    declare request: unknown;
    /** Private in grpc-js, where programs reach for it all the same, as for `path`. */
    declare call: ServerSideCall;
    declare path: string;

    readonly #streamsReplies: boolean;
    #trailers: grpc.Metadata | undefined;
    /** An `error` event, which waits behind the replies that were written before it. */
    #failure: Failure | undefined;
    #hasJustWritten = false;
    #hasEnded = false;

    constructor(...[call, definition, metadata, request]: ConstructorParameters<SurfaceClass<unknown>>) {
      super(options as object);
      this.call = call;
      this.path = definition.path;
      this.metadata = metadata;
      if (Stream === Writable) this.request = request;
      this.#streamsReplies = definition.responseStream;
      this.on('error', this.#onError);
    }

    sendMetadata(headers: grpc.Metadata): void {
      this.call.sendMetadata(headers);
    }

    getPeer(): string {
      return this.call.getPeer();
    }

    getDeadline(): grpc.Deadline {
      return this.call.getDeadline();
    }

    getPath(): string {
      return this.path;
    }

    getHost(): string {
      return this.call.getHost();
    }

    getAuthContext(): ReturnType<ServerSideCall['getAuthContext']> {
      return this.call.getAuthContext();
    }

    getMetricsRecorder(): ReturnType<ServerSideCall['getMetricsRecorder']> {
      return this.call.getMetricsRecorder();
    }

    /** Its argument is the trailers, not a last message. */
    override end(trailers?: unknown): this {
      if (typeof trailers === 'function') return super.end(trailers as () => void);
      if (trailers) this.#trailers = trailers as grpc.Metadata;
      return super.end();
    }

    override _write(reply: unknown, _encoding: string, onSent: () => void): void {
      if (!this.#hasJustWritten) nextTick(() => this.#forgetWrite());
      this.#hasJustWritten = true;
      this.call.sendMessage(reply, onSent);
    }

    override _final(done: () => void): void {
      // In grpc-js the status waits for the last write, and until then an error or another write still fails the call.
      const mustWait = this.#hasJustWritten && this.#failure === undefined;
      if (mustWait) nextTick(() => this.#conclude(this.#failure));
      done();
      if (!mustWait) this.#conclude(this.#failure);
    }

    override _destroy(error: Error | null, done: (error: Error | null) => void): void {
      // A handler that has a callback can still answer.
      if (this.#streamsReplies) this.#conclude(this.#failure ?? error ?? DESTROYED);
      done(error);
    }

    #forgetWrite(): void {
      this.#hasJustWritten = false;
    }

    #onError(failure: Failure): void {
      if (this.destroyed) return;
      this.#failure ??= failure;
      this.end();
    }

    #conclude(failure: Failure | undefined): void {
      if (this.#hasEnded || this.cancelled) return;
      this.#hasEnded = true;
      const status = failure ? statusOfFailure(failure) : { code: Code.OK, details: 'OK', metadata: undefined };
      this.call.sendStatus(
        { ...status, metadata: status.metadata ?? this.#trailers ?? emptyLike(this.metadata) },
        failure,
      );
    }
  };
}

function emptyLike(metadata: grpc.Metadata): grpc.Metadata {
  return new (metadata.constructor as typeof grpc.Metadata)();
}

/** The `call` of a handler that takes one request. */
export const WritableCall: SurfaceClass<Writable> = surfaceOver(Writable, { objectMode: true });

// A request that waits in the stream's buffer counts against the server's memory only until the next is read.
const DuplexBase = surfaceOver(Duplex as unknown as typeof Writable, { objectMode: true, readableHighWaterMark: 1 });

/** The `call` of a handler that takes a stream of requests. */
export const DuplexCall = class ServerDuplexCall extends DuplexBase {
  readonly #endsWithLeftLoop: boolean | undefined;

  constructor(...[call, definition, metadata]: ConstructorParameters<SurfaceClass<unknown>>) {
    super(call, definition, metadata);
    this.#endsWithLeftLoop = definition.endsWithLeftLoop;
  }

  _read(): void {
    this.call.startRead();
  }

  /** A loop over the requests must not close the writing side as it ends. */
  [Symbol.asyncIterator](): AsyncIterator<unknown> {
    const requests = (this as unknown as Duplex).iterator({ destroyOnReturn: false }) as AsyncGenerator<unknown>;
    if (!this.#endsWithLeftLoop) return requests;
    const leave = requests.return.bind(requests);
    requests.return = (value) => {
      nextTurn(() => this.writableEnded || this.destroy(new Error(LEFT_LOOP)));
      return leave(value);
    };
    return requests;
  }
} as unknown as SurfaceClass<Duplex>;
