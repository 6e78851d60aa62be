// The manual's samples, run against the built packages, and its links.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  type LinkedApplication,
  linkedApplication,
  manualPages,
  outputOf,
  publicPackages,
  repositoryRoot,
  samplesOf,
  workspacePackages,
} from '@switchyard/tooling';
import { beforeAll, describe, expect, it } from 'vitest';

const pages = manualPages();
const samples = pages.flatMap(samplesOf);
const ofKind = (...kinds) => samples.filter(({ kind }) => kinds.includes(kind));

describe('samples', () => {
  let application: LinkedApplication;

  beforeAll(async () => {
    application = await linkedApplication();
    const generate = [join(repositoryRoot, 'dist/bin.js'), 'generate', '--js', '--out', 'generated', 'echo.proto'];
    await outputOf(process.execPath, generate, application.folder);
    writeFileSync(join(application.folder, 'generated/package.json'), '{ "type": "module" }');
    return application.remove;
  });

  it('each says how it is tested', () => {
    expect(samples.filter(({ kind }) => !['run', 'check', 'excerpt', 'jest', 'vitest'].includes(kind))).toEqual([]);
  });

  it('they pass a strict type check', async () => {
    await expect(application.typeCheck(ofKind('run', 'check', 'vitest'))).resolves.toBeUndefined();
  });

  it.for(ofKind('run').map((sample) => [sample.place, sample]))('%s runs to its end', async ([, sample]) => {
    await expect(application.run(sample)).resolves.toBeTypeOf('string');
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
