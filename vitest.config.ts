import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const fromRoot = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const paths: Record<string, [string]> = JSON.parse(readFileSync(fromRoot('tsconfig.base.json'), 'utf8')).compilerOptions
  .paths;

/** `npm run test:slow` runs these, so that `npm test` stays quick. */
export const SLOW_TESTS = [
  // They move much data.
  'packages/bench/test/*.test.ts',
  'packages/bundle/test/memory*.test.ts',
  'transports/http2/test/wire/honest-load.test.ts',
  'transports/http3/test/loss.test.ts',
  'transports/shm/test/memory.test.ts',
  // They start crowds of processes.
  'packages/bundle/test/{cold-start,generating}.test.ts',
  'packages/cli/test/conformance.test.ts',
  'packages/interop/test/programs.test.ts',
  'packages/protobuf/test/generated-code.test.ts',
  '{packages/client,transports/shm}/test/processes.test.ts',
  // They repeat the conformance suite, which `npm test` runs once on each built-in transport.
  'conformance/test/variants.test.ts',
  'packages/examples/test/transports/{exec,queue}.test.ts',
  'transports/{http2/test/mount,http3/test}/conformance.test.ts',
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
