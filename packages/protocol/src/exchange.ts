import type { Bytes } from '@switchyard/core/internal';
import type { HeaderLimits } from './headers/header-limits.js';
import type { Fields } from './headers/metadata-fields.js';

/**
 * One HTTP request and its response, on a server, in any version of HTTP. It knows nothing of gRPC.
 *
 * A response is either `respond`, or `sendHeaders`, any number of `write`s, and `end`. Its first field is `:status`.
 * Once it has ended, the rest of the request is dropped. Every method is harmless after the client has gone.
 */
export interface Exchange {
  readonly headerLimits: HeaderLimits;
  /** Whether the whole response has been handed on. */
  readonly isComplete: boolean;
  /** Whether any of the body waits to leave. */
  readonly hasQueuedBody: boolean;

  /** Called at most once. No event comes from inside this call. */
  listen(listener: ExchangeListener): void;
  /** Holds the client back. What it was already allowed to send may still reach `onData`. */
  pause(): void;
  resume(): void;

  /** Sends a whole response. Throws, having sent nothing, if a field is refused. */
  respond(headers: Fields, body?: Bytes): void;
  /** Throws, having sent nothing, if a field is refused. */
  sendHeaders(headers: Fields): void;
  /** Keeps `bytes`. Each of them is reported to `onSent` exactly once. */
  write(bytes: Bytes, onSent: OnSent): void;
  /** Ends the response behind all that was written. */
  end(trailers: Fields): void;
  /** Breaks the exchange off, in the way that this version of HTTP has for the reason. */
  reset(reason: ResetReason): void;
}

/** Told of bytes that have left or been dropped. `isWhole` comes with the last of a `write` that left in full. */
export type OnSent = (bytes: number, isWhole: boolean) => void;

/** `'refused'` promises that no handler has seen the request, so the client may repeat it. */
export type ResetReason = 'cancelled' | 'overloaded' | 'refused' | 'malformed';

/** What happens to an exchange. */
export interface ExchangeListener {
  /** A piece of the request's body. Its memory may be reused once this returns. */
  onData(bytes: Bytes): void;
  /** The client has sent all of its request. */
  onEnd(): void;
  /** The response has left, or the exchange was broken off. It may come twice, but never from inside a method. */
  onClose(isComplete: boolean): void;
}
