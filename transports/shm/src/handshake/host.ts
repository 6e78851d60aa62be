import { StatusError } from '@switchyard/core';
import { messageOf } from '@switchyard/core/internal';
import type { Settings } from '../options.js';
import type { MappingBudget } from '../system/budget.js';

/** What all the connections and listeners of one provider share. */
export interface Host {
  readonly settings: Settings;
  readonly budget: MappingBudget;
}

export function isAllowed(uid: number, others: readonly number[] | 'any'): boolean {
  return uid === process.geteuid?.() || others === 'any' || others.includes(uid);
}

const NO_DESCRIPTORS = 'there are no file descriptors left; close connections or raise the limit (ulimit -n)';
const NOBODY = 'no server is listening there';
const EXPLANATIONS: Readonly<Record<string, string>> = {
  ECONNREFUSED: NOBODY,
  ENOENT: NOBODY,
  EAGAIN: 'the server is not accepting connections fast enough',
  EACCES: "this user may not open the socket; check its folder's permissions and the server's allowedClientUids",
  EMFILE: NO_DESCRIPTORS,
  ENFILE: NO_DESCRIPTORS,
};

export function describeFailure(error: unknown): string {
  if (error instanceof StatusError) return error.statusMessage;
  const code = codeOf(error);
  const explanation = EXPLANATIONS[code];
  if (explanation !== undefined) return `${explanation} (${code})`;
  // Node's own messages quote the socket's path, padding and all.
  return messageOf(error).replaceAll('\0', '');
}

/** The name of a system error, such as `ENOENT`. Empty for any other error. */
export function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code ?? '');
}
