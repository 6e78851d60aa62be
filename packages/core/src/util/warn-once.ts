import { warn } from '../platform/log.js';

/** Each subject is kept for good, so any further ones go without. */
const MAX_SUBJECTS = 32;
const subjects = new Set<string>();

/** The subject is itself the warning, unless `describe` makes one of it. */
export function warnOnce(subject: string, describe?: (subject: string) => string): void {
  if (subjects.has(subject) || subjects.size === MAX_SUBJECTS) return;
  subjects.add(subject);
  warn(describe?.(subject) ?? subject);
}
