// A server that the application has wrapped may wrap each handler too, and so call it as a function.
import { Code, type Method, type Status, StatusError } from '@switchyard/core';
import { captureScope, Queue, toStatus } from '@switchyard/core/internal';
import type { HandlerContext } from '@switchyard/server';
import type { Outlet, RunFactory, ServedCall } from '@switchyard/server/internal';

/** An ordinary handler that serves each call with a run. */
export function plainHandlerOf(
  createRun: RunFactory,
  { requestStream, responseStream }: Method,
): (input: unknown, context: HandlerContext) => unknown {
  return (input, context) => {
    const requests = requestStream ? (input as AsyncIterable<unknown>)[Symbol.asyncIterator]() : [input].values();
    const replies = repliesOf(createRun, requests, context);
    return responseStream ? replies : lastOf(replies);
  };
}

async function lastOf(replies: AsyncIterable<unknown>): Promise<unknown> {
  let last: unknown;
  for await (const reply of replies) last = reply;
  return last;
}

async function* repliesOf(
  createRun: RunFactory,
  requests: AsyncIterator<unknown> | Iterator<unknown>,
  context: HandlerContext,
): AsyncGenerator<unknown> {
  const { signal } = context;
  signal.throwIfAborted();
  const replies = new Queue<unknown>();
  let ending: 'succeeded' | { readonly error: unknown } | undefined;
  let wake: (() => void) | undefined;
  const end = (how: typeof ending): void => {
    ending ??= how;
    wake?.();
  };
  const finish = ({ code, message, trailers, cause }: Status): void =>
    end(code === Code.OK ? 'succeeded' : { error: new StatusError(code, message, { trailers, cause }) });
  const interrupt = (error: unknown = signal.reason): void => {
    end({ error });
    run.onInterrupted({ code: Code.CANCELLED, message: 'the call has ended' });
  };
  const onAbort = (): void => interrupt();
  const onNext = ({ done, value }: IteratorResult<unknown>): void =>
    done ? run.onHalfClose() : run.onRequest(value, undefined);

  const outlet: Outlet = {
    request: () => void Promise.resolve(requests.next()).then(onNext, interrupt),
    write(reply) {
      replies.push(reply);
      wake?.();
      return false;
    },
    finish,
    finishThrowing: (error) => end({ error }),
  };
  const call: ServedCall = {
    context,
    // The server has taken the room before it called the handler.
    memory: { takeReplyRoom: () => true },
    scope: captureScope(),
    outcome: undefined,
    fail: finish,
    statusOf: (error) => toStatus(error, Code.UNKNOWN, 'the handler failed'),
  };
  const run = createRun(call, outlet);

  signal.addEventListener('abort', onAbort);
  try {
    run.start(false);
    while (replies.length > 0 || ending === undefined) {
      if (replies.length > 0) {
        yield replies.shift();
        run.onWritable();
      } else {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }
    if (ending !== 'succeeded') throw ending.error;
  } finally {
    signal.removeEventListener('abort', onAbort);
    // Whoever reads the replies may have stopped early.
    interrupt();
  }
}
