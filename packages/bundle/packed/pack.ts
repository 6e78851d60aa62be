import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packInto } from '@switchyard/tooling';

/** Packs every public package once, as a release would. The tests make their empty folders beside the tarballs. */
export default async function pack({ provide }) {
  const folder = await mkdtemp(join(tmpdir(), 'switchyard-packed-'));
  await packInto(folder);
  provide('packed', folder);
  return () => rm(folder, { recursive: true });
}
