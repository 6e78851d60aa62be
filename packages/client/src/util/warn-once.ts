import { warn } from '@switchyard/core/internal';

const given = new Set<string>();

/** Each text is kept for good, so it must be one of a bounded number. */
export function warnOnce(problem: string): void {
  if (given.has(problem)) return;
  given.add(problem);
  warn(problem);
}
