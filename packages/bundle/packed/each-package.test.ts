import { join } from 'node:path';
import { IMPORTED_NAME, outputOf, packageNameOf, publicPackages, repositoryRoot, typeCheck } from '@switchyard/tooling';
import { describe, expect, it } from 'vitest';
import { emptyApplication, tarballOf } from './application.js';
import { JOBS } from './jobs.js';

const tool = (name, ...args) =>
  outputOf(join(repositoryRoot, 'packages/tooling/node_modules/.bin', name), args, repositoryRoot, 250_000);

describe.for(publicPackages().map((each) => [each.manifest.name, each]))('%s', ([name, { manifest }]) => {
  it('has exports and types that publint and attw accept', async () => {
    expect(await tool('publint', 'run', tarballOf(name), '--strict')).toContain('All good');
    await tool('attw', tarballOf(name), '--no-definitely-typed');
  });

  it('loads by import and by require, has sound types, and does its job', async () => {
    const application = await emptyApplication();
    await application.install([name, ...Object.keys(manifest.peerDependencies ?? {}), '@types/node']);

    const modules = Object.keys(manifest.exports)
      .filter((path) => !path.endsWith('.json'))
      .map((path) => name + path.slice(1).replace('*', 'constants'));
    for (const module of modules) {
      const required = await application.node(
        '--input-type=commonjs',
        '-p',
        `Object.keys(require('${module}')).join()`,
      );
      const imported = await application.node(
        '-e',
        `import('${module}').then((m) => console.log(Object.keys(m).join()))`,
      );
      expect(imported.trim()).not.toBe('');
      // An import of CommonJS has its names in alphabetical order, and some of Node's own beside them.
      const namesIn = (list) =>
        list
          .trim()
          .split(',')
          .filter((each) => !/^(default|__esModule|module\.exports)$/.test(each))
          .sort();
      expect(namesIn(required)).toEqual(namesIn(imported));
    }
    await application.write(
      'all.ts',
      modules.map((module, index) => `export * as m${index} from '${module}';`).join('\n'),
    );
    await typeCheck(application.folder, ['all.ts']);

    expect(JOBS[name]).not.toEqual([]);
    for (const code of JOBS[name]) {
      const imports = [...code.matchAll(IMPORTED_NAME)].map(([, , specifier]) => specifier);
      await application.install(imports.filter((specifier) => !specifier.startsWith('node:')).map(packageNameOf));
      await application.node(await application.save('sample.js', code));
    }
  });
});
