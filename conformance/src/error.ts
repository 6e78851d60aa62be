import { RULES, type Rule } from './rules.js';

export interface Finding {
  readonly rule: Rule;
  readonly expected: string;
  readonly actual: string;
  /** Which of the case's variations was running, if it has any. */
  readonly variation: string | undefined;
  readonly lastEvents: readonly string[];
  readonly cause: unknown;
}

/** A failed case: the rule that was broken, what was expected and what happened. */
export class ConformanceError extends Error {
  readonly rule: string;
  readonly expected: string;
  readonly actual: string;

  /** @internal */
  constructor(caseName: string, { rule, expected, actual, variation, lastEvents, cause }: Finding) {
    const lines = [
      `${caseName}${variation === undefined ? '' : ` (${variation})`} broke the rule "${rule}": ${RULES[rule]}`,
      `Expected: ${expected}`,
      `Happened: ${actual}`,
    ];
    if (lastEvents.length > 0) lines.push('Last events:', ...lastEvents.map((event) => `  ${event}`));
    super(lines.join('\n'), cause === undefined ? undefined : { cause });
    this.name = 'ConformanceError';
    this.rule = rule;
    this.expected = expected;
    this.actual = actual;
  }
}
