import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CASES } from '../src/cases/index.js';
import { RULES } from '../src/rules.js';

const page = new URL('../../docs/contract.md', import.meta.url);
const entries = [...readFileSync(page, 'utf8').matchAll(/^- `([a-z-]+)`: (.+)\n((?: {2}- .+\n)+)/gm)];

test('the page on the contract states every rule in the suite’s own words', () => {
  expect(Object.fromEntries(entries.map(([, rule, text]) => [rule, text]))).toEqual(RULES);
});

test.each(entries.map(([, rule, , links]) => [rule, links]))(
  'the rule "%s" links to exactly its cases',
  (rule, links) => {
    const linked = [...links.matchAll(/\[(.+?)\]\((.+?)\)/g)].flatMap(([, names, path]) => {
      const source = readFileSync(new URL(path, page), 'utf8');
      return names.split(', ').filter((name) => source.includes(`name: '${name}'`));
    });
    expect(linked).toEqual(CASES.filter((testCase) => testCase.rule === rule).map(({ name }) => name));
    expect(linked.length).toBe(links.trimEnd().split(/, |\n/).length);
  },
);
