import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build, type Metafile, type Plugin } from 'esbuild';
import { installedWith, type Package, packageNameOf, repositoryRoot, rootPackage } from '../workspace.js';
import { buildDeferred } from './deferred/deferring.js';
import { oneChunk } from './one-chunk.js';
import { webTwins } from './web-twins.js';

/** The build of yaml for Node is CommonJS that requires built-ins, which breaks an application bundled as ESM. */
const yamlAsModule: Plugin = {
  name: 'yaml-as-module',
  setup(builder) {
    builder.onResolve({ filter: /^yaml$/ }, ({ importer }) => ({
      path: join(dirname(createRequire(importer).resolve('yaml/package.json')), 'browser/index.js'),
    }));
  },
};

/**
 * Bundles a package into its `dist`. What its manifest does not install beside it is built in: the root package
 * takes in the workspace, zod and protobufjs, which as one file load in a fraction of the time of their own many.
 */
export async function buildCode(
  { folder, manifest }: Package,
  entryPoints: Record<string, string>,
  platform: 'node' | 'browser' = 'node',
): Promise<Metafile> {
  const outdir = join(folder, platform === 'node' ? 'dist' : 'dist/web');
  const installed = installedWith(manifest);
  const leaveInstalled: Plugin = {
    name: 'leave-installed',
    setup(builder) {
      builder.onResolve({ filter: /^[\w@]/ }, ({ path }) =>
        installed.includes(packageNameOf(path)) && !path.endsWith('.json') ? { external: true } : undefined,
      );
    },
  };
  const isRoot = platform === 'node' && manifest.name === rootPackage().manifest.name;
  const { plugins = [], inputs } = isRoot ? await forQuickStart(outdir, entryPoints) : {};
  const { metafile } = await build({
    absWorkingDir: repositoryRoot,
    entryPoints,
    outdir,
    chunkNames: 'chunks/[name]-[hash]',
    tsconfig: join(repositoryRoot, 'tsconfig.base.json'),
    bundle: true,
    // esbuild builds what `import()` names even when it drops the code that asks, as it does this in the drop-in.
    external: ['@bufbuild/protobuf'],
    splitting: true,
    platform,
    format: 'esm',
    target: platform === 'node' ? 'node20' : 'es2022',
    metafile: true,
    plugins: [...plugins, leaveInstalled, platform === 'node' ? yamlAsModule : webTwins],
  });
  const notices = licencesOfBuiltIn({ ...metafile.inputs, ...inputs });
  if (notices !== '') writeFileSync(join(outdir, 'THIRD-PARTY-LICENSES'), notices);
  return metafile;
}

/** A program that imports the root package loads few files, and in them little that it does not use. */
async function forQuickStart(
  dist: string,
  entryPoints: Record<string, string>,
): Promise<{ plugins: Plugin[]; inputs: Metafile['inputs'] }> {
  // Generated code may be all that a program takes.
  const { index, wire: _alone, ...others } = entryPoints;
  const { plugin, inputs } = await buildDeferred(dist);
  return { plugins: [plugin, oneChunk(index as string, Object.values(others))], inputs };
}

function licencesOfBuiltIn(inputs: Metafile['inputs']): string {
  const folders = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return [...new Set(folders)]
    .map((folder) => {
      const licence = readdirSync(join(repositoryRoot, folder)).find((name) => /^licen[cs]e/i.test(name));
      if (licence === undefined) throw new Error(`${folder} would be built in, but has no licence file`);
      return `${folder.split('node_modules/').pop()}\n\n${readFileSync(join(repositoryRoot, folder, licence), 'utf8')}`;
    })
    .join('\n\n');
}
