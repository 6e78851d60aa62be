import type { ReadableBuffer } from '@switchyard/core';
import { isPromiseLike } from '@switchyard/core/internal';
import type { CallOptions } from './api/call-options.js';
import { NO_OPTIONS } from './call/handle.js';
import { checkCallOptions } from './call/option-checks.js';
import { HOLD_MEMORY, type SingleReplyOptions } from './shapes/single-reply.js';

/**
 * Makes a unary or client-streaming call, and lends its reply to `use`. The `bytes` fields of a large reply may be
 * views of the transport's memory, which saves a copy. They are valid until `use` has returned, or its promise has
 * settled. Gives what `use` gives. If the call fails, it rejects as the method would, and `use` is not called.
 *
 * @example
 * await borrowReply(files.get, { name: 'a.png' }, ({ content }) => writeFile('a.png', content), { timeoutMs: 5000 });
 */
export async function borrowReply<Request, Reply, Result>(
  method: (request: Request, options?: CallOptions) => Promise<Reply>,
  request: NoInfer<Request>,
  use: (reply: Reply) => Result,
  options?: CallOptions,
): Promise<Awaited<Result>> {
  if (typeof method !== 'function' || typeof use !== 'function') {
    throw new TypeError(
      'borrowReply() takes a method, a request and a function, as in borrowReply(client.get, request, use)',
    );
  }
  // Spreading the options would hide some mistakes from the call's own check.
  checkCallOptions(options ?? NO_OPTIONS);

  // `method` may be a wrapper that calls several times, or that abandons a call which is answered later.
  const held: ReadableBuffer[] = [];
  let isOver = false;
  const borrowing: SingleReplyOptions = {
    ...options,
    borrowMessages: true,
    [HOLD_MEMORY]: (lent) => (isOver ? lent.release() : void held.push(lent)),
  };
  try {
    const reply = await promiseOf(method(request, borrowing));
    const result = await use(reply);
    if (typeof result === 'object' && result !== null && result === (reply as unknown)) {
      throw new TypeError(
        'A borrowed reply must not outlive its function: return a copy, or call without borrowReply()',
      );
    }
    return result;
  } finally {
    isOver = true;
    for (const lent of held) lent.release();
  }
}

/** The types of a service that is loaded at run time cannot tell which methods stream. */
function promiseOf<Reply>(call: Promise<Reply>): Promise<Reply> {
  if (isPromiseLike(call)) return call;
  (call as Partial<Disposable> | undefined)?.[Symbol.dispose]?.();
  throw new TypeError('borrowReply() needs a method with one reply. For a stream, pass { borrowMessages: true }');
}
