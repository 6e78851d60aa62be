import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { pageModules } from './build/page/build-page.js';
import { webTwins } from './build/web-twins.js';
import { compile } from './compile.js';
import { repositoryRoot } from './workspace.js';

/**
 * Bundles and minifies a page's script from the workspace's sources. What `switchyard generate` makes of `proto` is
 * in its `./generated`.
 */
export async function bundleForPage(script: string, proto: URL): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'switchyard-page-'));
  try {
    const file = fileURLToPath(proto);
    const command = await compile(new URL('../../bundle/src/bin.ts', import.meta.url));
    const flags = ['generate', '-I', dirname(file), '--out', 'generated', basename(file)];
    await promisify(execFile)(process.execPath, [command, ...flags], { cwd: folder });
    const { outputFiles } = await build({
      stdin: { contents: script, resolveDir: folder },
      tsconfig: join(repositoryRoot, 'tsconfig.base.json'),
      platform: 'browser',
      format: 'esm',
      target: 'es2022',
      bundle: true,
      minify: true,
      write: false,
      plugins: [pageModules, webTwins],
    });
    return outputFiles[0]?.text ?? '';
  } finally {
    await rm(folder, { recursive: true });
  }
}
