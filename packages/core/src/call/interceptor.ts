import type { Metadata } from '../values/metadata.js';

/**
 * Middleware for a call of any shape. It calls `next` to go on, or throws to refuse the call. It may throw to
 * replace the call's outcome, but it cannot hide a failure by catching it.
 *
 * @example
 * const timed: Interceptor<{ method: Method }> = async (call, next) => {
 *   const start = performance.now();
 *   try {
 *     await next({ onResponse: (reply) => console.log(reply) });
 *   } finally {
 *     console.log(call.method.path, performance.now() - start);
 *   }
 * };
 */
export type Interceptor<Call> = (call: Call, next: Next) => unknown;

/** Runs the rest of the call. Resolves with the trailers when it has succeeded, and rejects when it has failed. */
export type Next = (hooks?: MessageHooks) => Promise<Metadata>;

/**
 * What passes through a call. Any hook may throw to fail the call, and any may be async: its message then waits, and
 * so do those behind it. A hook for outgoing messages runs as the message is sent, which with `openCall` is inside
 * `write`, unless it has to wait its turn. No hook runs inside a read or inside `sendHeaders()`.
 */
export interface MessageHooks {
  /** Returns a replacement for the request, or nothing. */
  onRequest?(message: unknown): unknown;
  /** Returns a replacement for the reply, or nothing. */
  onResponse?(message: unknown): unknown;
  /** The response headers, which may be changed in place. */
  onHeaders?(headers: Metadata): void;
}
