import { basename } from 'node:path';
import { isCommonJsOnly, publicPackages, rootPackage } from '@switchyard/tooling';
import { expect, it } from 'vitest';

// Bundlers ("module") and a Node that can require an ES module ("module-sync") load one copy, however it is asked
// for. The CommonJS build is for the rest, such as Jest. "main", "types" and "typesVersions" are for node10 resolution.
it.for(
  publicPackages()
    .filter((each) => !isCommonJsOnly(each))
    .map(({ manifest }) => [manifest.name, manifest]),
)('%s offers every entry in both forms', ([, manifest]) => {
  expect(manifest).toMatchObject({ main: './dist/cjs/index.js', types: './dist/cjs/index.d.ts' });
  for (const [path, targets] of Object.entries(manifest.exports).filter(([path]) => !path.endsWith('.json'))) {
    const name = basename(targets.default, '.js');
    const { browser, ...others } = targets;
    expect(Object.entries(others)).toEqual([
      ['types', { require: `./dist/cjs/${name}.d.ts`, default: `./dist/${name}.d.ts` }],
      ['module', `./dist/${name}.js`],
      ['module-sync', `./dist/${name}.js`],
      ['require', `./dist/cjs/${name}.js`],
      ['default', `./dist/${name}.js`],
    ]);
    const web = `./dist/web/${name}.js`;
    const forBrowsers = { module: web, require: `./dist/cjs/web/${name}.js`, default: web };
    expect(Object.entries(browser ?? forBrowsers)).toEqual(Object.entries(forBrowsers));
    if (path !== '.') expect(manifest.typesVersions?.['*'][path.slice(2)]).toEqual([`./dist/cjs/${name}.d.ts`]);
  }
});

// An install from git builds with the root's dependencies alone.
it('the root asks for the same versions as the packages that it is built from', () => {
  const { dependencies, devDependencies } = rootPackage().manifest;
  const atRoot = { ...dependencies, ...devDependencies };
  const needs = publicPackages().flatMap(({ manifest }) => Object.entries(manifest.dependencies ?? {}));
  expect(needs.filter(([name, range]) => name in atRoot && atRoot[name] !== range)).toEqual([]);
});
