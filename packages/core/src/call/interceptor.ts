import type { Metadata } from '../values/metadata.js';

/**
 * Wraps a call of any shape. It must call `next` once, or throw to refuse the call. It may throw to
 * replace the call's outcome, but it cannot hide a failure by catching it.
 */
export type Interceptor<Call> = (call: Call, next: Next) => unknown;

/** Runs the rest of the call. Resolves with the trailers when it has succeeded, and rejects when it has failed. */
export type Next = (hooks?: MessageHooks) => Promise<Metadata>;

/** What passes through a call. A message hook may return a replacement, and any hook may throw to fail the call. */
export interface MessageHooks {
  onRequest?(message: unknown): unknown;
  onResponse?(message: unknown): unknown;
  /** The response headers, which may be changed in place. */
  onHeaders?(headers: Metadata): void;
}
