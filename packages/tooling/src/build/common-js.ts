import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { type Metafile, transform } from 'esbuild';
import { isCommonJsOnly, type Package, repositoryRoot } from '../workspace.js';

/** An `import()` of a user's module, which may be an ES module. Ours become `require()`, the only form that Jest has. */
const COMPUTED_IMPORT = /\bimport\((?!")/g;
const KEPT_IMPORT = '__keptImport(';
/** Tracers and `jest.spyOn` replace exports, which esbuild makes into getters that cannot be redefined. */
const PLAIN_EXPORTS =
  'module.exports = Object.defineProperty(Object.assign({}, module.exports), "__esModule", { value: true });\n';
/** zod exports each locale only by its file's name, which differs between the two forms. */
const ZOD_LOCALE = /(?<=require\("zod\/v4\/locales\/[\w-]+)\.js/g;
/** Both forms load the same files from `dist/deferred`. */
const DEFERRED_PART = /(?<=require\(")(?=\.\.\/deferred\/)/g;

/**
 * Writes `dist/cjs` from the ES modules, file for file, so that the entries share their chunks there too. `names` are
 * the entries' paths in `dist`.
 */
export async function buildCommonJs(target: Package, names: readonly string[], { outputs }: Metafile): Promise<void> {
  const dist = join(target.folder, 'dist');
  const write = async (name: string, text: string): Promise<void> => {
    await mkdir(dirname(join(dist, 'cjs', name)), { recursive: true });
    await writeFile(join(dist, 'cjs', name), text);
  };
  const entries = names.map((name) => join(dist, `${name}.js`));
  const reached = new Set(entries.map((file) => relative(repositoryRoot, file)));
  for (const file of reached) {
    for (const { path, external } of outputs[file]?.imports ?? []) if (!external) reached.add(path);
    const path = join(repositoryRoot, file);
    const ending = isCommonJsOnly(target) && entries.includes(path) ? PLAIN_EXPORTS : '';
    await write(relative(dist, path), (await toCommonJs(await readFile(path, 'utf8'))) + ending);
  }
  await write('package.json', '{ "type": "commonjs" }\n');
}

async function toCommonJs(module: string): Promise<string> {
  const { code } = await transform(module.replace(COMPUTED_IMPORT, KEPT_IMPORT), {
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    banner: '"use strict";',
    supported: { 'dynamic-import': false },
    logOverride: { 'empty-import-meta': 'error' },
  });
  return code.replaceAll(KEPT_IMPORT, 'import(').replace(ZOD_LOCALE, '.cjs').replace(DEFERRED_PART, '../');
}
