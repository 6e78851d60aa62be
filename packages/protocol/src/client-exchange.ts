import type { Progress, Status } from '@switchyard/core';
import type { Bytes } from '@switchyard/core/internal';
import type { OnSent, ResetReason } from './exchange.js';
import type { HeaderLimits } from './headers/header-limits.js';
import type { Fields } from './headers/metadata-fields.js';

/**
 * One HTTP request and its response, on a client, in any version of HTTP that has trailers. It knows nothing of gRPC.
 *
 * A request is `start`, any number of `write`s, and `end`. Every method is harmless once the exchange is over.
 */
export interface ClientExchange {
  readonly headerLimits: HeaderLimits;

  /** Sends the request, now or when the connection has room. Only `takeHeaders` may be called from inside this. */
  start(listener: ClientExchangeListener): void;
  /** Keeps `bytes`. Each of them is reported to `onSent` exactly once, and never as whole from inside this call. */
  write(bytes: Bytes, onSent: OnSent): void;
  /** Ends the request behind all that was written. */
  end(): void;
  /** Holds the server back. What it was already allowed to send may still reach `onData`. */
  pause(): void;
  resume(): void;
  /** Ends the exchange, and breaks off whatever is unfinished. Without a reason, the response had all that was wanted. */
  close(reason?: ResetReason): void;
}

/** What happens to a client's exchange. */
export interface ClientExchangeListener {
  /** The request is leaving with these headers. Call this once, and as late as possible: they hold the time left. */
  takeHeaders(): Fields;
  /** An interim response, the response's headers or its trailers. */
  onHeaders(headers: Fields): void;
  /** A piece of the response's body, after its headers. Its memory may be reused once this returns. */
  onData(bytes: Bytes): void;
  /** The server has sent all of its response. */
  onEnd(): void;
  /** The exchange was broken off. `'refused'` is the server's promise that no handler has seen the request. */
  onFailure(status: Status, progress: Progress): void;
}
