import type { Duplex } from 'node:stream';
import type * as grpc from '@grpc/grpc-js';
import { Code } from '@switchyard/core';
import type { HandlerCall, ServerSideCall } from './handler-call.js';
import { DuplexCall, type LoopPolicy, type SurfaceCall, statusOfFailure, WritableCall } from './surface-call.js';

export type GrpcJsHandler = (call: SurfaceCall, callback?: grpc.sendUnaryData<unknown>) => unknown;

type Definition = Pick<grpc.ServerMethodDefinition<unknown, unknown>, 'path' | 'requestStream' | 'responseStream'> &
  LoopPolicy;

/** Tracers replace `func` after a handler has been added, so it is read for each call. */
interface Registration {
  readonly func: GrpcJsHandler;
}

/** Runs a handler of any shape on `call`, which is the outermost interceptor's or the bottom one. */
export function serveHandler(
  call: ServerSideCall,
  handler: Registration,
  definition: Definition,
  faults: Pick<HandlerCall, 'onThrow'>,
): void {
  call.start(new HandlerListener(call, handler, definition, faults));
}

class HandlerListener {
  readonly #call: ServerSideCall;
  readonly #handler: Registration;
  readonly #definition: Definition;
  readonly #faults: Pick<HandlerCall, 'onThrow'>;
  #metadata!: grpc.Metadata;
  #request: unknown;
  #requestCount = 0;
  #surface: SurfaceCall | undefined;
  #hasAnswered = false;

  constructor(...[call, handler, definition, faults]: Parameters<typeof serveHandler>) {
    this.#call = call;
    this.#handler = handler;
    this.#definition = definition;
    this.#faults = faults;
  }

  onReceiveMetadata(metadata: grpc.Metadata): void {
    this.#metadata = metadata;
    if (this.#definition.requestStream) this.#invoke(new DuplexCall(this.#call, this.#definition, metadata));
    else this.#call.startRead();
  }

  onReceiveMessage(request: unknown): void {
    if (this.#definition.requestStream) {
      (this.#surface as Duplex | undefined)?.push(request);
    } else if (++this.#requestCount > 1) {
      this.#refuse('a second');
    } else {
      this.#request = request;
      this.#call.startRead();
    }
  }

  onReceiveHalfClose(): void {
    if (this.#definition.requestStream) (this.#surface as Duplex | undefined)?.push(null);
    else if (this.#requestCount === 0) this.#refuse('no');
    else if (this.#requestCount === 1)
      this.#invoke(new WritableCall(this.#call, this.#definition, this.#metadata, this.#request));
  }

  onCancel(): void {
    const surface = this.#surface;
    if (surface === undefined) return;
    surface.cancelled = true;
    surface.emit('cancelled', 'cancelled');
    if (this.#definition.requestStream || this.#definition.responseStream) surface.destroy();
  }

  #invoke(surface: SurfaceCall): void {
    this.#surface = surface;
    try {
      const result = this.#definition.responseStream
        ? this.#handler.func(surface)
        : this.#handler.func(surface, (failure, reply, trailers) => this.#answer(failure, reply, trailers));
      (result as Partial<PromiseLike<unknown>> | undefined)?.then?.(undefined, (error) => this.#faults.onThrow(error));
    } catch (error) {
      this.#faults.onThrow(error);
    }
  }

  #answer(...[failure, reply, metadata]: Parameters<grpc.sendUnaryData<unknown>>): void {
    if (this.#hasAnswered) return;
    this.#hasAnswered = true;
    const call = this.#call;
    if (failure) call.sendStatus(statusOfFailure(failure, metadata), failure);
    else call.sendMessage(reply, () => call.sendStatus({ code: Code.OK, details: 'OK', metadata: metadata ?? null }));
  }

  #refuse(which: string): void {
    const details = `Received ${which} request message for ${this.#definition.path}, which takes exactly one`;
    this.#call.sendStatus({ code: Code.UNIMPLEMENTED, details, metadata: null });
  }
}
