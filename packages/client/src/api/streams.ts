/** The replies of a streaming call. Leaving a `for await` over it early, or disposing of it, cancels the call. */
export interface ReplyStream<Reply> extends AsyncIterableIterator<Reply>, Disposable {
  return(): Promise<IteratorResult<Reply>>;
}

/**
 * A call that is driven step by step, by one reader and one writer at a time. `write`, `read` and `hasNext`
 * throw the StatusError of a failed call. Disposal, or leaving a `for await` over it, cancels the call.
 *
 * @example
 * using call = channel.openCall(Chat.methods.talk);
 * await call.write({ text: 'hello' });
 * const reply = await call.read({ timeoutMs: 1000 });
 */
export interface Call<Request, Reply> extends AsyncIterable<Reply>, Disposable, AsyncDisposable {
  /**
   * Waits until flow control has room, then sends the message and resolves true. Resolves false, having sent
   * nothing, if writing is no longer possible.
   */
  write(message: Request, options?: WriteOptions): Promise<boolean>;
  /** The next reply, or `undefined` after a clean end. */
  read(options?: StepOptions): Promise<Reply | undefined>;
  /** Waits until it is known whether `read` has a reply to give, without taking it. */
  hasNext(options?: StepOptions): Promise<boolean>;
  /** Says that no more requests follow, after a write that is still waiting. */
  halfClose(): void;
  /** Ends the call with CANCELLED. Both arguments show in this side's error. */
  cancel(message?: string, cause?: unknown): void;
}

/** For one `read`, `hasNext` or `write` of a call that is driven step by step. */
export interface StepOptions {
  /** How long this step may wait. It then throws an error named `TimeoutError`, has had no effect, and the call lives on. */
  readonly timeoutMs?: number | undefined;
}

/** For one `write`. */
export interface WriteOptions extends StepOptions {
  /** Set to false to send this message uncompressed on a call that uses compression. */
  readonly compress?: boolean | undefined;
}
