// Compares docs/api with what the built declarations say; with --update, rewrites it.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { repositoryRoot } from '../workspace.js';
import { readEntries } from './model.js';
import { referencePages } from './pages.js';

const folder = join(repositoryRoot, 'docs/api');
const entries = await readEntries();
const pages = referencePages(entries);
const problems = entries.flatMap(({ specifier, functions, values, types }) =>
  [...functions, ...values, ...types]
    .filter(({ comment }) => comment === '')
    .map(({ name }) => `${name}, which ${specifier} exports, needs a doc comment.`),
);

if (process.argv.includes('--update')) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const [name, text] of pages) writeFileSync(join(folder, name), text);
}
const committed = (name: string): string | undefined =>
  existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : undefined;
const stale = [...new Set([...pages.keys(), ...readdirSync(folder)])].filter(
  (name) => committed(name) !== pages.get(name),
);
if (stale.length > 0) problems.push(`docs/api is out of date (${stale.join(', ')}). Run: npm run api -- --update`);

for (const problem of problems) console.error(problem);
if (problems.length > 0) process.exitCode = 1;
