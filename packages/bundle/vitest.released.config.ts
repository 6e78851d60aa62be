import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

/** Tests that hold today's build to the last release, which needs git history and the npm registry. */
export default defineConfig({
  ...base,
  test: {
    include: ['packages/bundle/released/*.test.ts'],
    globalSetup: ['packages/bundle/released/check-out.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
