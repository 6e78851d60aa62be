import { readdirSync } from 'node:fs';
import { mkdtemp, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { furnish, manualPages, outputOf, publicPackages, samplesOf } from '@switchyard/tooling';
import { transform } from 'esbuild';
import { inject } from 'vitest';

const NAMES = publicPackages().map(({ manifest }) => manifest.name);

/** Other packages come in the versions that the workspace is tested with. */
const VERSIONS = Object.assign(
  {},
  ...publicPackages().map(({ manifest }) => ({
    ...manifest.dependencies,
    ...manifest.optionalDependencies,
    ...manifest.devDependencies,
  })),
);

export function tarballOf(name) {
  const start = new RegExp(`^${name.slice(1).replace('/', '-')}-\\d`);
  return join(
    inject('packed'),
    readdirSync(inject('packed')).find((file) => start.test(file)),
  );
}

export function samplesOfKind(path, wanted) {
  return samplesOf(manualPages().find((page) => page.path === path)).filter(({ kind }) => kind === wanted);
}

export const runnableSamplesOf = (path) => samplesOfKind(path, 'run');

/** The names by which a package's modules are imported. */
export function entriesOf({ name, exports }) {
  return Object.keys(exports)
    .filter((path) => !path.endsWith('.json'))
    .map((path) => name + path.slice(1).replace('*', 'constants'));
}

/** An empty folder outside the repository, in which our packages come from their tarballs. */
export async function emptyApplication({ within = inject('packed'), type = 'module' } = {}) {
  const folder = await mkdtemp(join(within, 'app-'));
  const dependencies = {};
  const tarballs = Object.fromEntries(NAMES.map((name) => [name, `file:${tarballOf(name)}`]));
  const write = (name, text) => writeFile(join(folder, name), text);
  const npm = (...args) => outputOf('npm', [...args, '--prefer-offline', '--no-audit', '--no-fund'], folder, 250_000);
  const node = (...args) => outputOf(process.execPath, args, folder);
  await write('package.json', JSON.stringify({ type }));
  await furnish(folder);
  return {
    folder,
    write,
    npm,
    node,
    /** A name may end in its version, as `jest@29.7.0` does. */
    async install(names, ...flags) {
      const before = JSON.stringify(dependencies);
      for (const [name, version] of names.map((each) => each.split(/(?!^)@/))) {
        dependencies[name] = version ?? tarballs[name] ?? VERSIONS[name];
      }
      if (JSON.stringify(dependencies) === before) return;
      await write('package.json', JSON.stringify({ type, dependencies, overrides: tarballs }));
      await npm('install', ...flags);
    },
    /** Saves TypeScript as JavaScript. */
    async save(name, source) {
      await write(name, (await transform(source, { loader: 'ts', target: 'node20' })).code);
      return name;
    },
  };
}
