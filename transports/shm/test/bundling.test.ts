import { execFile } from 'node:child_process';
import { mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { repositoryRoot } from '@switchyard/tooling';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { newFolder } from './support/fixtures.js';

test.each([
  ['esm', 'app.mjs'],
  ['cjs', 'app.cjs'],
] as const)(
  'bundled as %s, an application loads koffi on first use, or says that it is missing',
  async (format, name) => {
    const folder = newFolder();
    const outfile = join(folder, name);
    const { warnings } = await build({
      entryPoints: [fileURLToPath(new URL('./programs/application.ts', import.meta.url))],
      tsconfig: join(repositoryRoot, 'tsconfig.base.json'),
      bundle: true,
      minify: true,
      platform: 'node',
      target: 'node20',
      format,
      outfile,
    });
    expect(warnings).toEqual([]);
    const run = async () =>
      JSON.parse((await promisify(execFile)(process.execPath, [outfile], { cwd: folder })).stdout);

    const missing = expect.stringMatching(/need the optional package koffi.*npm install koffi.*unix:/s);
    expect(await run()).toEqual({ before: false, after: false, listen: missing, call: missing });

    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(realpathSync(new URL('../node_modules/koffi', import.meta.url)), join(folder, 'node_modules/koffi'));
    expect(await run()).toEqual({ before: false, after: true, listen: 'ok', call: 'hello' });
  },
);
