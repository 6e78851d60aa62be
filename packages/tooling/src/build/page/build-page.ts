import { readFile } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { build, type Plugin, transform } from 'esbuild';
import { repositoryRoot } from '../../workspace.js';
import { webTwins } from '../web-twins.js';
import { compact } from './compact.js';
import { OMISSIONS } from './omissions.js';
import { checkFolded, omit } from './omit.js';
import { publicNames } from './public-names.js';
import { dropUnusedMembers } from './unused-members.js';

const TARGET = { format: 'esm', target: 'es2022' } as const;

export async function withOmissions(file: string): Promise<ReturnType<typeof omit>> {
  const { code } = await transform(await readFile(join(repositoryRoot, file), 'utf8'), { ...TARGET, loader: 'ts' });
  return omit(
    code,
    Object.values(OMISSIONS).flatMap((files) => files[file] ?? []),
  );
}

const omitting: Plugin = {
  name: 'omitting',
  setup(builder) {
    builder.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
      const file = relative(repositoryRoot, path).replaceAll(sep, '/');
      const isListed = Object.values(OMISSIONS).some((files) => file in files);
      return isListed ? { contents: (await withOmissions(file)).code } : undefined;
    });
  },
};

/**
 * `@switchyard/grpc/web` for browsers, as one module. Here the whole of it is known, so it can lose what an
 * application's bundler must keep: the omissions, the members that nothing reads, and the length of internal names.
 */
export async function buildPageClient(): Promise<string> {
  const names = publicNames();
  let code = await bundle('web');
  for (let before = ''; code !== before; ) {
    before = code;
    code = (await transform(dropUnusedMembers(code, names), { ...TARGET, minifySyntax: true, treeShaking: true })).code;
  }
  checkFolded(code);
  return compact(code, names);
}

/** `@switchyard/grpc/wire` for browsers. It keeps its names, since a message may hold one of another installed copy. */
export async function buildPageWire(): Promise<string> {
  return compact(await bundle('wire'));
}

/** For a page that is bundled from the workspace's sources, so that it runs what is published. */
export const pageModules: Plugin = {
  name: 'page-modules',
  setup(builder) {
    builder.onResolve({ filter: /^@switchyard\/grpc\/(web|wire)$/ }, ({ path }) => ({ path, namespace: 'page' }));
    builder.onLoad({ filter: /web$/, namespace: 'page' }, async () => ({ contents: await buildPageClient() }));
    builder.onLoad({ filter: /wire$/, namespace: 'page' }, async () => ({ contents: await buildPageWire() }));
  },
};

async function bundle(entry: string): Promise<string> {
  const { outputFiles } = await build({
    ...TARGET,
    entryPoints: [join(repositoryRoot, `packages/bundle/src/${entry}.ts`)],
    tsconfig: join(repositoryRoot, 'tsconfig.base.json'),
    platform: 'browser',
    bundle: true,
    write: false,
    plugins: [omitting, webTwins],
  });
  return outputFiles[0]?.text ?? '';
}
