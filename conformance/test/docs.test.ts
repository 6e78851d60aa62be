import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CASES } from '../src/cases/index.js';
import { RULES } from '../src/rules.js';

test('the page on the contract states every rule in the suite’s own words', () => {
  const page = readFileSync(new URL('../../docs/contract.md', import.meta.url), 'utf8');
  const rows = [...page.matchAll(/^\| `([a-z-]+)` \| (.+) \|$/gm)];
  expect(Object.fromEntries(rows.map(([, rule, text]) => [rule, text]))).toEqual(RULES);
});

test('every rule has cases', () => {
  expect(new Set(CASES.map(({ rule }) => rule))).toEqual(new Set(Object.keys(RULES)));
});
