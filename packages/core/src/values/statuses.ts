import { messageOf } from '../util/text.js';
import { Code, type Status, toCode } from './status.js';
import { StatusError } from './status-error.js';

export const OK: Status = Object.freeze({ code: Code.OK, message: '' });

interface MethodStatus extends Status {
  readonly method?: string;
}

/** A client's status, whose error is to name the method. */
export function withMethod(status: Status, method: string): MethodStatus {
  return status.code === Code.OK ? status : { ...status, method };
}

export function toError({ code, message, trailers, cause, method }: MethodStatus): StatusError {
  const isCause = cause instanceof StatusError && cause.code === code && cause.statusMessage === message;
  const error = isCause ? cause : new StatusError(code, message, { trailers, cause });
  if (method !== undefined) Reflect.set(error, 'method', method);
  return error;
}

/** The stacks that errors were made with, so that one which is thrown to many callers does not grow. */
const firstStacks = new WeakMap<Error, string | undefined>();

/** The error to throw at the application. One that was made earlier, as for an interceptor, gains the caller's frames. */
export function errorForCaller(status: Status): StatusError {
  const error = toError(status);
  if (error !== status.cause) return error;
  if (!firstStacks.has(error)) firstStacks.set(error, error.stack);
  const frames = String(new Error().stack).replace(/^.*/, '');
  // Unlike an assignment, this does not throw if the error is frozen.
  Reflect.set(error, 'stack', `${firstStacks.get(error)}${frames}`);
  return error;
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
  throw errorForCaller(status);
}

/** The hint with which a full server shuts a new connection down, and the trailer on the calls that it sent meanwhile. */
export const TURNED_AWAY = 'max_connections';

/** The status for a number that may not be one of gRPC's. */
export function statusOfNumber(number: number, message: string, trailers: Status['trailers']): Status {
  const code = toCode(number);
  const isForeign = code !== number && number >>> 0 === number;
  return isForeign ? { code, message, trailers, foreignCode: number } : { code, message, trailers };
}
