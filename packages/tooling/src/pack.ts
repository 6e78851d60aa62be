import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { outputOf } from './programs.js';
import { type Package, publicPackages, repositoryRoot } from './workspace.js';

/** Packs packages that have been built, as a release would, and gives the paths of their tarballs. */
export async function packInto(folder: string, packages: readonly Package[] = publicPackages()): Promise<string[]> {
  await mkdir(folder, { recursive: true });
  const filters = packages.map(({ manifest }) => `--filter=${manifest.name}`);
  const pnpm = ['--yes', 'pnpm@10', ...filters, '--config.ignore-scripts=true'];
  await outputOf('npx', [...pnpm, 'pack', '--pack-destination', folder], repositoryRoot, 200_000);
  return packages.map(({ manifest: { name, version } }) =>
    join(folder, `${name.slice(1).replace('/', '-')}-${version}.tgz`),
  );
}
