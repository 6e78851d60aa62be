import { Code, type Status } from '../status.js';
import { StatusError } from '../status-error.js';
import { messageOf } from '../text.js';

export const OK: Status = Object.freeze({ code: Code.OK, message: '' });

export function toError({ code, message, trailers, cause }: Status): StatusError {
  if (cause instanceof StatusError && cause.code === code && cause.statusMessage === message) return cause;
  return new StatusError(code, message, { trailers, cause });
}

/** The status of a StatusError. Anything else gets `code`, and its own message after `context`. */
export function toStatus(error: unknown, code: Code, context: string): Status {
  if (!(error instanceof StatusError)) return { code, message: `${context}: ${messageOf(error)}`, cause: error };
  return { code: error.code, message: error.statusMessage, trailers: error.trailers, cause: error };
}

/** For a method that takes or gives exactly one message. */
export function wrongCount(found: 'none' | 'several', what: 'request' | 'reply'): Status {
  const sender = what === 'request' ? 'client' : 'server';
  return {
    code: Code.UNIMPLEMENTED,
    message: `exactly one ${what} was due, but the ${sender} sent ${found}; check that both use the same definition`,
  };
}

/**
 * Rejects with a status, making the error only once the caller is awaiting it. V8 then puts the caller's
 * frames in its stack, at no cost to the calls that succeed.
 */
export async function rejectWith(status: Status): Promise<never> {
  // The second turn lets a promise that was resolved with this one subscribe to it.
  await undefined;
  await undefined;
  throw toError(status);
}
