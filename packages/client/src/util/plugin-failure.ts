import { Code, codeName, type Status } from '@switchyard/core';
import { toStatus } from '@switchyard/core/internal';

/** Codes that callers read as the server's verdict on their request, so the channel's plugins may not use them. */
const APPLICATION_CODES = new Set<Code>([
  Code.OK,
  Code.INVALID_ARGUMENT,
  Code.NOT_FOUND,
  Code.ALREADY_EXISTS,
  Code.FAILED_PRECONDITION,
  Code.ABORTED,
  Code.OUT_OF_RANGE,
  Code.DATA_LOSS,
]);

/** The status for an error from a resolver, a balancer or call credentials (gRFC A54). */
export function pluginFailure(error: unknown, code: Code, context: string): Status {
  const status = toStatus(error, code, context);
  if (!APPLICATION_CODES.has(status.code)) return status;
  return { code: Code.INTERNAL, message: `${context} with ${codeName(status.code)}: ${status.message}`, cause: error };
}
