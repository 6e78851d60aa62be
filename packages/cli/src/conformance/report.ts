import { ConformanceError } from '@switchyard/conformance';
import { messageOf, printable } from '@switchyard/core/internal';

export interface Result {
  /** The address type of the transport. */
  readonly type: string;
  readonly name: string;
  readonly title: string;
  readonly rule: string;
  readonly outcome: 'passed' | 'failed' | 'skipped';
  readonly durationMs: number;
  /** Why the case was skipped, or the whole account of its failure. */
  readonly reason?: string;
  readonly expected?: string;
  readonly actual?: string;
}

const LABELS = { passed: 'ok  ', failed: 'FAIL', skipped: 'skip' };

export function failureOf(error: unknown): Pick<Result, 'reason'> & Partial<Result> {
  if (!(error instanceof ConformanceError)) return { reason: messageOf(error) };
  const { message: reason, rule, expected, actual } = error;
  return { reason, rule, expected, actual };
}

/** One line for a case, with the account of a failure indented under it. */
export function progressOf({ name, outcome, reason = '', title }: Result, position: number, total: number): string {
  const line = `${`${position}`.padStart(`${total}`.length)}/${total} ${LABELS[outcome]} ${name}`;
  if (outcome === 'passed') return line;
  if (outcome === 'skipped') return `${line}: ${reason}`;
  return [`${line}: ${title}`, ...reason.split('\n').map((text) => `      ${printable(text)}`)].join('\n');
}

export function totalsOf(results: readonly Result[]): Record<Result['outcome'], number> {
  const totals = { passed: 0, failed: 0, skipped: 0 };
  for (const { outcome } of results) totals[outcome]++;
  return totals;
}
