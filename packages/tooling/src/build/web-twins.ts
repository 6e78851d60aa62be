import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import type { Plugin } from 'esbuild';

/** For a browser, `x.web.ts` stands in for the `x.ts` beside it, as `moduleSuffixes` has it in tsconfig.web.json. */
export const webTwins: Plugin = {
  name: 'web-twins',
  setup(builder) {
    builder.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const twin = path.replace(/\.ts$/, '.web.ts');
      if (!existsSync(twin)) return undefined;
      return { contents: `export * from './${basename(twin)}';`, resolveDir: dirname(path) };
    });
  },
};
