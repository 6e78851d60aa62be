import type { ReadableBuffer, Status } from '@switchyard/core';
import type { AsyncScope } from '@switchyard/core/internal';
import type { CallMemory } from './call-memory.js';
import type { HandlerContext } from './handlers.js';

/**
 * The application's side of one call. It is told of the call's stream, and answers through an `Outlet`:
 *
 *     transport <-> ServerCall <-> (InterceptedRun) <-> HandlerRun, or another kind of run
 */
export interface Run {
  /** `isHalfClosed` says that the client has already ended its requests, without sending one. */
  start(isHalfClosed: boolean): void;
  /** `lent` is the memory that the message borrows, for the run to release. */
  onRequest(message: unknown, lent: ReadableBuffer | undefined): void;
  onHalfClose(): void;
  onWritable(): void;
  /** The call was ended over the run's head. The run must still finish, once its application code has returned. */
  onInterrupted(status: Status): void;
}

/** What a run knows of its call. */
export interface ServedCall {
  readonly context: HandlerContext;
  readonly memory: Pick<CallMemory, 'takeReplyRoom'>;
  /** Where the call's application code runs: a scope of its own, and later the one that its interceptors set up. */
  readonly scope: AsyncScope;
  /** Why nothing more can be sent, once that is so. */
  readonly outcome: Status | undefined;
  /** Ends the call on the library's account, over the run's head. */
  fail(status: Status): void;
  /** The status for something that application code threw. What is unexpected goes to the error hook. */
  statusOf(error: unknown, unexpected?: Status): Status;
}

/** What a run does to its call. It calls `finish` or `finishThrowing` exactly once. */
export interface Outlet {
  /** Allows `count` more requests to be delivered. */
  request(count: number): void;
  /** Sends a reply, and says whether there is room for more. */
  write(reply: unknown): boolean;
  finish(status: Status): void;
  /** Finishes with what application code threw. */
  finishThrowing(error: unknown): void;
}

export type RunFactory = (call: ServedCall, outlet: Outlet) => Run;

/** Shared, so that the handler and the server may be of different copies. */
export const CREATE_RUN = Symbol.for('switchyard.createRun.v1');

/**
 * Stands where a handler or the fallback would, and has its calls served by another kind of run. `plain` serves
 * whoever calls it as a function instead.
 */
export function handlerOfRuns(createRun: RunFactory, plain: (...args: never[]) => unknown = refuse): () => never {
  return Object.assign(plain.bind(undefined) as () => never, { [CREATE_RUN]: createRun });
}

function refuse(): never {
  throw new Error('This handler needs a newer server: install the same version of every Switchyard package');
}
