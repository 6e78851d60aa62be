import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const fromRoot = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const paths: Record<string, [string]> = JSON.parse(readFileSync(fromRoot('tsconfig.base.json'), 'utf8')).compilerOptions
  .paths;

/** These move gigabytes or start crowds of processes. `npm run test:slow` runs them, so that `npm test` stays quick. */
export const SLOW_TESTS = [
  'packages/bench/test/*.test.ts',
  'packages/bundle/test/memory*.test.ts',
  'packages/examples/test/transports/exec.test.ts',
  'packages/interop/test/programs.test.ts',
  'transports/http3/test/{conformance,loss}.test.ts',
];

export default defineConfig({
  resolve: {
    alias: Object.entries(paths).map(([name, [path]]) => ({ find: RegExp(`^${name}$`), replacement: fromRoot(path) })),
  },
  oxc: { target: 'node20' },
  test: {
    include: ['{packages,transports}/*/test/**/*.test.ts', '{registry,conformance}/test/**/*.test.ts'],
    exclude: ['**/node_modules/**', ...SLOW_TESTS],
    setupFiles: ['packages/tooling/src/vitest-setup.ts'],
    maxWorkers: '100%',
    execArgv: ['--expose-gc'],
    // Only a hang should reach these, even on a machine that is busy with other work.
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
