// Installs the workspace's dependencies unless they are in place. It needs only Node and npm.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const INSTALL =
  'npx --yes pnpm@10 install --frozen-lockfile --ignore-scripts --loglevel=error --config.confirmModulesPurge=false';

const root = new URL('../../../', import.meta.url);
const stamp = new URL('node_modules/.installed-lock', root);
const wanted = createHash('sha256')
  .update(readFileSync(new URL('pnpm-lock.yaml', root)))
  .digest('hex');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== wanted) {
  console.error('Installing dependencies...');
  // All of it goes to standard error, so that standard output is the real command's alone.
  const { status } = spawnSync(INSTALL, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) {
    console.error(`"${INSTALL}" failed. Check that npm can reach its registry, then try again.`);
    process.exit(1);
  }
  writeFileSync(stamp, wanted);
}
