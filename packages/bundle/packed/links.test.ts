import { mkdtemp, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { deadLinks, outputOf, publicPackages } from '@switchyard/tooling';
import { expect, inject, it } from 'vitest';
import { tarballOf } from './application.js';

it.for(publicPackages().map(({ manifest }) => manifest.name))('%s, once installed, has no dead link', async (name) => {
  const folder = await mkdtemp(join(inject('packed'), 'unpacked-'));
  await outputOf('tar', ['-xzf', tarballOf(name), '--strip-components=1'], folder);
  const pages = (await readdir(folder, { recursive: true })).filter((path) => path.endsWith('.md'));
  expect(pages).toContain('README.md');
  expect(deadLinks(folder, pages)).toEqual([]);
});
