import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { IMPORTED_NAME, outputOf, packageNameOf, publicPackages, repositoryRoot, typeCheck } from '@switchyard/tooling';
import { describe, it } from 'vitest';
import { emptyApplication, entriesOf, tarballOf } from './application.js';
import { JOBS } from './jobs.js';

const TOOLING = join(repositoryRoot, 'packages/tooling');
const { publint } = createRequire(join(TOOLING, 'package.json'))('publint');

describe.concurrent.for(publicPackages().map(({ manifest }) => [manifest.name, manifest]))('%s', ([name, manifest]) => {
  it('has exports and types that publint and attw accept', async ({ expect }) => {
    const { buffer } = new Uint8Array(await readFile(tarballOf(name)));
    const { messages } = await publint({ pack: { tarball: buffer } });
    expect(messages).toEqual([]);
    await outputOf(
      join(TOOLING, 'node_modules/.bin/attw'),
      [tarballOf(name), '--no-definitely-typed'],
      TOOLING,
      250_000,
    );
  });

  it('installed alone, loads by import and by require, has sound types, and does its job', async ({ expect }) => {
    const application = await emptyApplication();
    await application.install([name, ...Object.keys(manifest.peerDependencies ?? {}), '@types/node']);

    const modules = entriesOf(manifest);
    await application.write(
      'load.cjs',
      `for (const name of ${JSON.stringify(modules)}) {
        // Node wraps a module that has a default export, so that one is compared by what it exports.
        import(name).then((imported) => {
          const [required, names] = [require(name), Object.keys(imported)];
          console.log(names.length > 0 && (imported.default === required || names.every((key) => imported[key] === required[key])));
        });
      }`,
    );
    expect(await application.node('load.cjs')).toBe('true\n'.repeat(modules.length));
    await application.write(
      'all.ts',
      modules.map((module, index) => `export * as m${index} from '${module}';`).join('\n'),
    );
    await typeCheck(application.folder, ['all.ts'], { lib: ['es2022'] });

    expect(JOBS[name]).not.toEqual([]);
    for (const code of JOBS[name]) {
      const imports = [...code.matchAll(IMPORTED_NAME)].map(([, , specifier]) => specifier);
      await application.install(imports.filter((specifier) => !specifier.startsWith('node:')).map(packageNameOf));
      await application.node(await application.save('sample.js', code));
    }
  });
});
