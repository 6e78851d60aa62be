// `npm run test:packages` runs the tutorial's commands, and `npm run test:interop` its page.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { repositoryRoot, tutorialSteps } from '@switchyard/tooling';
import { expect, it } from 'vitest';

const PROJECT = join(repositoryRoot, 'packages/examples/tutorial');

it("the tutorial's steps end in the files of its project", () => {
  const saved = tutorialSteps().filter(({ kind }) => kind === 'save');
  const project = readdirSync(PROJECT, { recursive: true })
    .filter((file) => file !== 'README.md' && statSync(join(PROJECT, file)).isFile())
    .map((file) => [file, readFileSync(join(PROJECT, file), 'utf8')]);
  expect(Object.fromEntries(saved.map(({ file, text }) => [file, text]))).toEqual(Object.fromEntries(project));
});

it.for([
  ['a block with no instruction', 'Look:\n```ts tutorial\nrun();\n```', /does not say what to do/],
  ['a change that does not fit', 'Save this as `a`:\n```ts\nx\n```\nChange `a`:\n```diff\n-y\n```', /fits 0 places/],
])('%s is refused', ([, page, reason]) => {
  expect(() => tutorialSteps(page)).toThrow(reason);
});
