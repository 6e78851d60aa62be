import { Code, type Method, type Status } from '@switchyard/core';
import { toError, withMethod } from '@switchyard/core/internal';

export function errorOf(status: Status, { path }: Method): Error {
  return toError(withMethod(status, path));
}

/** `circumstance` says what the call was waiting for, and starts with a space. */
export function deadlineStatus({ path }: Method, circumstance = ''): Status {
  return { code: Code.DEADLINE_EXCEEDED, message: `the deadline of ${path} passed${circumstance}` };
}
