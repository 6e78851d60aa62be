import { readFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import type { Plugin } from 'esbuild';
import { repositoryRoot } from '../workspace.js';

/**
 * Puts all that `index` reaches into one chunk, since Node takes long over each file and each import between files.
 * esbuild makes a chunk for each set of entries that share code, so every entry is made to reach all of it.
 */
export function oneChunk(index: string, others: readonly string[]): Plugin {
  const reachingIndex = `\nimport ${JSON.stringify(index)};`;
  return {
    name: 'one-chunk',
    setup(builder) {
      builder.onLoad({ filter: /\.ts$/, namespace: 'file' }, async ({ path }) =>
        others.includes(path) ? { contents: (await readFile(path, 'utf8')) + reachingIndex, loader: 'ts' } : undefined,
      );
      // What `import()` names is an entry too.
      builder.onResolve({ filter: /^\./ }, ({ path, resolveDir, kind }) =>
        kind === 'dynamic-import'
          ? {
              path: relative(repositoryRoot, join(resolveDir, path)),
              namespace: 'later',
              pluginData: join(resolveDir, path),
            }
          : undefined,
      );
      builder.onLoad({ filter: /./, namespace: 'later' }, ({ pluginData }) => ({
        contents: `export * from ${JSON.stringify(pluginData)};${reachingIndex}`,
        resolveDir: repositoryRoot,
      }));
    },
  };
}
