import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

/** Tests that pack the packages and install them, which needs the npm registry. */
export default defineConfig({
  ...base,
  test: {
    include: ['packages/bundle/packed/*.test.ts'],
    globalSetup: ['packages/bundle/packed/pack.ts'],
    maxWorkers: '100%',
    maxConcurrency: 2,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
