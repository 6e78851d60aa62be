// The manual's samples, run against the built packages, and its links.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { mkdir, mkdtemp, rm, symlink, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import {
  furnish,
  installedWith,
  manualPages,
  outputOf,
  publicPackages,
  repositoryRoot,
  samplesOf,
  typeCheck,
  workspacePackages,
} from '@switchyard/tooling';
import { transform } from 'esbuild';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';

const pages = manualPages();
const samples = pages.flatMap(samplesOf);
const ofKind = (...kinds) => samples.filter(({ kind }) => kinds.includes(kind));
const fileNameOf = ({ place }) => place.replace(/\W+/g, '-');

describe('samples', () => {
  let folder: string;

  beforeAll(async () => {
    await mkdir(join(repositoryRoot, 'node_modules/.cache'), { recursive: true });
    folder = await mkdtemp(join(repositoryRoot, 'node_modules/.cache/manual-'));
    await furnish(folder);
    // Ours as they were built, and whatever any of them has installed.
    const links = new Map(publicPackages().map((each) => [each.manifest.name, each.folder]));
    for (const { manifest, folder: owner } of workspacePackages()) {
      for (const name of [...installedWith(manifest), ...Object.keys(manifest.devDependencies ?? {})]) {
        if (!links.has(name)) links.set(name, join(owner, 'node_modules', name));
      }
    }
    for (const [name, target] of links) {
      await mkdir(dirname(join(folder, 'node_modules', name)), { recursive: true });
      await symlink(target, join(folder, 'node_modules', name));
    }
  });

  afterAll(() => rm(folder, { recursive: true }));

  it('each says how it is tested', () => {
    expect(samples.filter(({ kind }) => !['run', 'check', 'excerpt'].includes(kind))).toEqual([]);
  });

  it('they pass a strict type check', async () => {
    const checked = ofKind('run', 'check');
    for (const sample of checked) await writeFile(join(folder, `${fileNameOf(sample)}.mts`), sample.code);
    const files = checked.map((sample) => `${fileNameOf(sample)}.mts`);
    await expect(typeCheck(folder, files, { skipLibCheck: true })).resolves.toBeUndefined();
  });

  it.for(ofKind('run').map((sample) => [sample.place, sample]))('%s runs to its end', async ([, sample]) => {
    const { code } = await transform(sample.code, { loader: 'ts', target: 'node20' });
    await writeFile(join(folder, `${fileNameOf(sample)}.mjs`), code);
    await expect(outputOf(process.execPath, [`${fileNameOf(sample)}.mjs`], folder)).resolves.toBeTypeOf('string');
  });

  it('excerpts stand in the source', () => {
    const unindented = (text) => text.replace(/^ +/gm, '');
    const sources = workspacePackages()
      .flatMap((each) => ['src', 'test'].map((part) => join(each.folder, part)).filter(existsSync))
      .flatMap((part) => readdirSync(part, { recursive: true }).map((name) => join(part, name)))
      .filter((file) => file.endsWith('.ts'))
      .map((file) => unindented(readFileSync(file, 'utf8')));
    const strays = ofKind('excerpt').filter(({ code }) => !sources.some((text) => text.includes(unindented(code))));
    expect(strays.map(({ place }) => place)).toEqual([]);
  });
});

describe('links', () => {
  const proseOf = (text) => text.replace(/^ *```[\s\S]*?^ *```$/gm, '');
  const anchorsOf = (text) =>
    [...proseOf(text).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );

  it('each leads to a file, and to a heading if it names one', () => {
    const broken = pages.flatMap(({ path, text }) =>
      [...proseOf(text).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)]
        .filter(([, to, anchor]) => {
          const file = join(repositoryRoot, to === '' ? path : join(dirname(path), to));
          return !existsSync(file) || (anchor && !anchorsOf(readFileSync(file, 'utf8')).includes(anchor));
        })
        .map(([link]) => `${path}: ${link}`),
    );
    expect(broken).toEqual([]);
  });

  it('the README lists every page, and every public package has one of its own', () => {
    const readme = pages.find(({ path }) => path === 'README.md').text;
    const unlisted = pages
      .map(({ path }) => path)
      .filter((path) => path.startsWith('docs/') && !readme.includes(`](${path})`));
    expect(unlisted).toEqual([]);
    expect(publicPackages().filter(({ folder }) => !existsSync(join(folder, 'README.md')))).toEqual([]);
  });
});
