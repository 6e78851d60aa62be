import type * as grpc from '@grpc/grpc-js';
import { Code, type Codec, StatusError, toCode } from '@switchyard/core';
import { guarded, isPromiseLike, messageOf } from '@switchyard/core/internal';
import type { HandlerContext } from '@switchyard/server';
import { fromGrpcJsMetadata } from '../metadata.js';
import { SurfaceCall } from './surface-call.js';

export type GrpcJsHandler = (call: ServedCall, callback?: grpc.sendUnaryData<unknown>) => unknown;

type Failure = Partial<grpc.StatusObject> & { readonly message?: string };
type Outcome = 'succeeded' | { readonly error: unknown };

/** Runs a grpc-js handler of any shape, and turns what it writes or calls back with into a stream of replies. */
export class ServedCall extends SurfaceCall {
  readonly request: unknown;

  readonly #requests: AsyncIterator<unknown> | undefined;
  readonly #codec: Codec;
  #hasSentHeaders = false;
  /** Serialized at once, as in grpc-js, since the handler may go on to change its message. */
  #reply: { readonly bytes: Uint8Array; readonly onSent: (() => void) | undefined } | undefined;
  #trailers: grpc.Metadata | undefined;
  /** An `error` event, which waits behind the replies that were written before it. */
  #failure: Failure | undefined;
  #outcome: Outcome | undefined;
  #wake: (() => void) | undefined;

  constructor(input: unknown, context: HandlerContext, responseCodec: Codec) {
    super(context);
    this.#codec = responseCodec;
    if (context.method.requestStream) this.#requests = (input as AsyncIterable<unknown>)[Symbol.asyncIterator]();
    else this.request = input;
    this.on('error', (error) => this.#onError(error));
  }

  async *serve(handler: GrpcJsHandler): AsyncGenerator<Uint8Array> {
    const { signal } = this.context;
    const interrupt = (): void => {
      this.#conclude({ error: signal.reason });
      this.#release();
    };
    signal.throwIfAborted();
    signal.addEventListener('abort', interrupt);
    try {
      this.#invoke(handler);
      while (this.#reply !== undefined || this.#outcome === undefined) {
        const reply = this.#reply;
        this.#reply = undefined;
        if (reply === undefined) await this.#change();
        else yield reply.bytes;
        reply?.onSent?.();
      }
      if (this.#trailers !== undefined) this.context.trailers.merge(fromGrpcJsMetadata(this.#trailers));
      if (this.#outcome !== 'succeeded') throw this.#outcome.error;
    } finally {
      signal.removeEventListener('abort', interrupt);
      // Later than the stream's own `finish` event, and than the status.
      setImmediate(() => this.#release());
    }
  }

  sendMetadata(headers: grpc.Metadata): void {
    if (this.#hasSentHeaders || this.#outcome !== undefined) return;
    this.#hasSentHeaders = true;
    this.context.sendHeaders(fromGrpcJsMetadata(headers));
  }

  /** Its argument is the trailers, not a last message. */
  override end(trailers?: unknown): this {
    if (typeof trailers === 'function') return super.end(trailers as () => void);
    if (trailers && this.#outcome === undefined) this.#trailers = trailers as grpc.Metadata;
    return super.end();
  }

  override _read(): void {
    this.#requests?.next().then(
      // On a tick of its own, so that what a `data` listener throws is not caught here.
      ({ done, value }) => process.nextTick(() => this.destroyed || this.push(done ? null : value)),
      // The call is over, which the handler learns from `cancelled`.
      () => undefined,
    );
  }

  override _write(message: unknown, _encoding: string, onSent: () => void): void {
    this.#send(message, onSent);
  }

  override _final(done: () => void): void {
    done();
    if (this.#failure === undefined) this.#conclude('succeeded');
    else this.#fail(this.#failure);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    // A handler that has a callback can still answer, and often does after leaving a loop over its requests.
    if (this.context.method.responseStream && this.#outcome === undefined) {
      this.#fail(this.#failure ?? error ?? { code: Code.CANCELLED, details: 'the handler destroyed the call' });
    }
    done(error);
  }

  #invoke(handler: GrpcJsHandler): void {
    const callback: grpc.sendUnaryData<unknown> = (failure, reply, trailers) => {
      if (this.#outcome !== undefined) return;
      this.#trailers = trailers;
      if (failure) this.#fail(failure, trailers);
      else this.#send(reply, undefined);
      this.#conclude('succeeded');
    };
    try {
      const result = this.context.method.responseStream ? handler(this) : handler(this, callback);
      if (isPromiseLike(result)) result.then(undefined, (error) => this.#onThrow(error));
    } catch (error) {
      this.#onThrow(error);
    }
  }

  #send(message: unknown, onSent: (() => void) | undefined): void {
    if (this.#outcome !== undefined) return;
    this.#hasSentHeaders = true;
    try {
      this.#reply = { bytes: this.#codec.encode(message), onSent };
      this.#wake?.();
    } catch (error) {
      this.#fail({ code: Code.INTERNAL, details: `Error serializing response: ${messageOf(error)}` });
    }
  }

  #onError(failure: Failure): void {
    if (this.destroyed) return;
    this.#failure ??= failure;
    // A stream that has failed by itself, as on a write after its end, never gets to `_final`.
    if (this.errored) this.#fail(this.#failure);
    else this.end();
  }

  #onThrow(error: unknown): void {
    // A loop over the requests of a call that has ended throws this, which is no fault.
    const isCutShort = (error as NodeJS.ErrnoException | undefined)?.code === 'ERR_STREAM_PREMATURE_CLOSE';
    if (this.#outcome === undefined) this.#conclude({ error });
    else if (!isCutShort) guarded('A handler whose call had ended', (cause) => Promise.reject(cause), error);
  }

  #fail(failure: Failure, trailers?: grpc.Metadata): void {
    if (this.#outcome !== undefined) return;
    this.#trailers = trailers ?? failure.metadata ?? this.#trailers;
    this.#conclude({ error: toStatusError(failure) });
  }

  #conclude(outcome: Outcome): void {
    this.#outcome ??= outcome;
    this.#wake?.();
  }

  #change(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }

  /** grpc-js emits `cancelled` however a call ends, and handlers rely on it to clean up. */
  #release(): void {
    if (this.cancelled) return;
    this.cancelled = true;
    this.emit('cancelled', 'cancelled');
    this.destroy();
  }
}

/** A failure that a handler reports on purpose has its text sent, as in grpc-js. */
function toStatusError(failure: Failure): StatusError {
  if (failure instanceof StatusError) return failure;
  const { code, details, message = 'Unknown Error' } = failure;
  if (!Number.isInteger(code)) return new StatusError(Code.UNKNOWN, message, { cause: failure });
  return new StatusError(toCode(code as number), typeof details === 'string' ? details : message, { cause: failure });
}
