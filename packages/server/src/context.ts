import {
  type CallHead,
  type ContextValues,
  Metadata,
  type MetadataInit,
  type Method,
  type Peer,
  type Status,
} from '@switchyard/core';
import { createContextValues, toError } from '@switchyard/core/internal';
import type { HandlerContext } from './handlers.js';

interface ContextOwner {
  readonly peer: Peer;
  readonly outcome: Status | undefined;
  readonly headers: 'unsent' | 'held' | 'sent';
  flushHeaders(): void;
}

/**
 * Most handlers use little of their context, so whatever costs something is made on first use. What only the library
 * needs is static, so that it does not show on the context.
 */
export class CallContext implements HandlerContext {
  readonly method: Method;
  readonly metadata: Metadata;
  compression: string | undefined;
  compressReplies = true;
  wasRequestCompressed = false;

  readonly #call: ContextOwner;
  readonly #head: CallHead;
  readonly #deadline: number | undefined;
  #headers: Metadata | undefined;
  #trailers: Metadata | undefined;
  #values: ContextValues | undefined;
  #controller: AbortController | undefined;
  #interruption: Status | undefined;

  constructor(call: ContextOwner, method: Method, head: CallHead, compression: string | undefined) {
    this.method = method;
    this.metadata = head.metadata;
    this.compression = compression;
    this.#call = call;
    this.#head = head;
    this.#deadline = head.timeoutMs === undefined ? undefined : Date.now() + head.timeoutMs;
  }

  get authority(): string {
    return this.#head.authority;
  }

  get peer(): Peer {
    return this.#call.peer;
  }

  get acceptedCompressions(): readonly string[] {
    return this.#head.acceptedCompressions ?? [];
  }

  get deadline(): Date | undefined {
    return this.#deadline === undefined ? undefined : new Date(this.#deadline);
  }

  get headers(): Metadata {
    this.#headers ??= new Metadata();
    return this.#headers;
  }

  get trailers(): Metadata {
    this.#trailers ??= new Metadata();
    return this.#trailers;
  }

  get values(): ContextValues {
    this.#values ??= createContextValues();
    return this.#values;
  }

  get signal(): AbortSignal {
    if (this.#controller === undefined) {
      this.#controller = new AbortController();
      if (this.#interruption !== undefined) CallContext.abort(this, this.#interruption);
    }
    return this.#controller.signal;
  }

  sendHeaders(headers?: MetadataInit): void {
    if (this.#call.outcome !== undefined) return;
    if (this.#call.headers !== 'unsent') throw new Error('The headers have already been sent: use trailers instead');
    if (headers !== undefined) this.headers.merge(headers);
    this.#call.flushHeaders();
  }

  static hasHeaders(context: CallContext): boolean {
    return context.#headers !== undefined && context.#headers.size > 0;
  }

  static copyHeaders(context: CallContext): Metadata {
    return context.#headers?.clone() ?? new Metadata();
  }

  /** The status with a copy of the trailers. Where both have a name, as in a proxy, the status's own values stand. */
  static withTrailers(context: CallContext, status: Status): Status {
    if (context.#trailers === undefined && status.trailers === undefined) return status;
    const trailers = new Metadata(context.#trailers);
    if (status.trailers !== undefined) {
      if (trailers.size > 0) for (const [name] of status.trailers) trailers.delete(name);
      trailers.merge(status.trailers);
    }
    return { ...status, trailers };
  }

  static abort(context: CallContext, status: Status): void {
    context.#interruption = status;
    context.#controller?.abort(toError(status));
  }
}
