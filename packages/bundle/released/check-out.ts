import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { outputOf, repositoryRoot } from '@switchyard/tooling';

/** Version 0.1.0, with version 1 of the shared-memory protocol. */
const RELEASE = '98fe3e0';

/** Takes the release from this repository's history, and builds it as it was built then. */
export default async function checkOut({ provide }) {
  const folder = await mkdtemp(join(tmpdir(), 'switchyard-released-'));
  const archive = join(folder, 'release.tar');
  await outputOf('git', ['archive', '--output', archive, RELEASE], repositoryRoot);
  await outputOf('tar', ['-xf', archive], folder);
  await outputOf('npm', ['run', 'build'], folder, 400_000);
  provide('released', folder);
  return () => rm(folder, { recursive: true });
}
