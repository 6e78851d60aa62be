import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { outputOf, publicPackages, repositoryRoot } from '@switchyard/tooling';

/** Packs every public package once, as a release would. The tests make their empty folders beside the tarballs. */
export default async function pack({ provide }) {
  const folder = await mkdtemp(join(tmpdir(), 'switchyard-packed-'));
  const filters = publicPackages().map(({ manifest }) => `--filter=${manifest.name}`);
  const pnpm = ['--yes', 'pnpm@10', ...filters, '--config.ignore-scripts=true'];
  await outputOf('npx', [...pnpm, 'pack', '--pack-destination', folder], repositoryRoot, 200_000);
  provide('packed', folder);
  return () => rm(folder, { recursive: true });
}
