import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { repositoryRoot } from '@switchyard/tooling';
import { expect, it } from 'vitest';

const REPORTS = join(repositoryRoot, 'packages/bundle/api');

it.for(readdirSync(REPORTS))('every export in %s has a doc comment, on one of its overloads at least', (file) => {
  const report = readFileSync(join(REPORTS, file), 'utf8');
  const exports = [...report.matchAll(/^\/\/ @public(.*)\nexport (?:abstract )?(\w+ \w+)/gm)];
  const documented = exports.filter(([, tags]) => !tags.includes('undocumented')).map(([, , name]) => name);
  expect(exports).not.toEqual([]);
  expect(exports.map(([, , name]) => name).filter((name) => !documented.includes(name))).toEqual([]);
});
