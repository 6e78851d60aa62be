// Runs a TypeScript program from the workspace's sources, which Node 20 cannot do by itself:
//   node packages/tooling/src/run.mjs program.ts [arguments]
import { mkdirSync, rmSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';

const source = new URL('./compile.ts', import.meta.url);
const compiler = new URL(`../../../node_modules/.cache/switchyard/compile-${process.pid}.mjs`, import.meta.url);

mkdirSync(new URL('.', compiler), { recursive: true });
buildSync({
  entryPoints: [fileURLToPath(source)],
  bundle: true,
  packages: 'external',
  format: 'esm',
  outfile: fileURLToPath(compiler),
  define: { 'import.meta.url': JSON.stringify(source.href) },
});
const { compile } = await import(compiler.href);
rmSync(compiler);

process.argv.splice(1, 1);
await import(pathToFileURL(await compile(pathToFileURL(process.argv[1]))).href);
