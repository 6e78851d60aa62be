// The manual's lines for each package manager, in a project that has locked grpc-js, and the way back.
import { copyFile, readFile, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { outputOf, repositoryRoot } from '@switchyard/tooling';
import { expect, it } from 'vitest';
import { emptyApplication, tarballOf } from './application.js';

const page = await readFile(join(repositoryRoot, 'docs/drop-in.md'), 'utf8');
const WHICH = /^node -p "(.*)"$/m.exec(page)[1];
const WHICH_IN_LIBRARY = `require('module').createRequire(fs.realpathSync('node_modules/nice-grpc') + '/')('@grpc/grpc-js/package.json').name`;

const INSTALLS = {
  npm: ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', '--ignore-scripts'],
  pnpm: ['npx', '--yes', 'pnpm@10', 'install', '--prefer-offline', '--no-frozen-lockfile', '--ignore-scripts'],
  yarn: ['npx', '--yes', 'yarn@1', 'install', '--prefer-offline', '--ignore-scripts', '--cache-folder', '.yarn-cache'],
};

it.for(Object.entries(INSTALLS))(
  '%s puts the drop-in in the place of grpc-js, and takes it away',
  async ([manager, [program, ...args]]) => {
    const { folder, write, node, npm } = await emptyApplication();
    const tarball = tarballOf('@switchyard/drop-in');
    await copyFile(tarball, join(folder, basename(tarball)));
    // Yarn does not take npm's choice of registry from the environment.
    if (manager === 'yarn') await write('.yarnrc', `registry "${(await npm('config', 'get', 'registry')).trim()}"\n`);
    const loadedWith = async (lines) => {
      await write(
        'package.json',
        JSON.stringify({ ...lines, dependencies: { 'nice-grpc': '2.2.0', ...lines.dependencies } }),
      );
      await outputOf(program, args, folder, 250_000);
      return (await node('-p', `${WHICH} + ' ' + ${WHICH_IN_LIBRARY}`)).trim();
    };
    const original = { dependencies: { '@grpc/grpc-js': '^1.14.0' } };
    const lines = JSON.parse(RegExp(`json ${manager}\\n([^\`]*)`).exec(page)[1]);

    expect(await loadedWith(original)).toBe('@grpc/grpc-js @grpc/grpc-js');
    expect(await loadedWith(lines)).toBe('@switchyard/drop-in @switchyard/drop-in');
    for (const name of ['node_modules', 'package-lock.json', 'pnpm-lock.yaml', 'yarn.lock']) {
      await rm(join(folder, name), { recursive: true, force: true });
    }
    expect(await loadedWith(original)).toBe('@grpc/grpc-js @grpc/grpc-js');
  },
);
