import { createHash } from 'node:crypto';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build, type Plugin } from 'esbuild';
import { repositoryRoot } from './workspace.js';

const CACHE = join(repositoryRoot, 'node_modules/.cache/switchyard');
const REQUIRE_FOR_COMMONJS = `import { createRequire as __createRequire } from 'node:module';
const require = __createRequire(${JSON.stringify(repositoryRoot)});`;

/** Bundling moves a module, so this pins each one's idea of where it is. */
const keepModuleUrls: Plugin = {
  name: 'keep-module-urls',
  setup(builder) {
    builder.onLoad({ filter: /\.ts$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replace(/import\.meta\.url/g, JSON.stringify(pathToFileURL(path).href)),
      loader: 'ts',
    }));
  },
};

/** Bundles a TypeScript program from the workspace's sources, and returns a file that Node or a Worker can run. */
export async function compile(entry: URL, alias?: Record<string, string>): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(entry)],
    tsconfig: join(repositoryRoot, 'tsconfig.base.json'),
    alias,
    absWorkingDir: repositoryRoot,
    bundle: true,
    write: false,
    platform: 'node',
    format: 'esm',
    target: 'node20',
    external: ['koffi', 'esbuild', 'terser'],
    banner: { js: REQUIRE_FOR_COMMONJS },
    plugins: [keepModuleUrls],
  });
  const code = outputFiles[0]?.text ?? '';
  const hash = createHash('sha256').update(code).digest('hex').slice(0, 12);
  const path = join(CACHE, `${basename(entry.pathname, '.ts')}-${hash}.mjs`);
  // Test files run side by side, so the program must appear whole or not at all.
  const draft = `${path}.${process.pid}.${Math.random()}`;
  await mkdir(CACHE, { recursive: true });
  await writeFile(draft, code);
  await rename(draft, path);
  return path;
}
