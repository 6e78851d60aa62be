import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deadLinks } from '@switchyard/tooling';
import { expect, it, onTestFinished } from 'vitest';

it('finds links to no file, to no heading and out of the package, and no others', () => {
  const folder = mkdtempSync(join(tmpdir(), 'switchyard-links-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'package'));
  writeFileSync(join(folder, 'outside.md'), '');
  writeFileSync(join(folder, 'package/b.md'), '# The `shm:` name\n## Twice\n## twice\n```sh\n# comment\n```\n');
  const live = ['b.md', 'b.md#the-shm-name', 'b.md#twice-1', '#top', 'https://example.com/x'];
  const dead = ['c.md', 'b.md#twice-2', 'b.md#comment', '#twice', '../outside.md'];
  const links = [...live, ...dead].map((to) => `[\`a\`](${to})`).join(' ');
  writeFileSync(join(folder, 'package/a.md'), `# Top\n${links} \`list[0](code)\`\n\n[named]: d.md\n`);
  expect(deadLinks(join(folder, 'package'), ['a.md'])).toEqual([...dead, 'd.md'].map((to) => `a.md: ${to}`));
});
