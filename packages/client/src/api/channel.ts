import type { ConnectivityState, InputOf, Method, OutputOf } from '@switchyard/core';
import type { CallOptions, WaitOptions } from './call-options.js';
import type { Call } from './streams.js';

/**
 * The way to one target, for any number of calls and clients. It connects when it is first needed, and keeps
 * the process alive only while it has calls. `await using` shuts it down; `using` closes it.
 */
export interface Channel extends Disposable, AsyncDisposable {
  /** With its scheme. The addresses of a list are joined by commas. */
  readonly target: string;
  readonly state: ConnectivityState;
  /** Starts connecting now, if the channel is idle. */
  connect(): void;
  /** Tells the listener of each new state, in the caller's async context, until the returned function is called. */
  watchState(listener: (state: ConnectivityState) => void): () => void;
  /** Connects, through any failures, and resolves once a call could be sent. */
  waitForReady(options?: WaitOptions): Promise<void>;
  /** The round trip in milliseconds, on one of the ready connections. */
  ping(options?: WaitOptions): Promise<number>;
  /** Starts a call of any shape, to be driven step by step. */
  openCall<M extends Method>(
    method: M,
    options?: CallOptions,
  ): Call<InputOf<M['requestCodec']>, OutputOf<M['responseCodec']>>;
  /** Refuses new calls and lets the others go on, queued ones too. Resolves when they and the connections have ended. */
  shutdown(): Promise<void>;
  /** Cancels all calls at once. The promise says when all has been freed. */
  close(): Promise<void>;
}
