import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

export default defineConfig({
  ...base,
  root: fileURLToPath(new URL('../..', import.meta.url)),
  // A first build of the Go peer compiles all of grpc-go.
  test: { ...base.test, include: ['packages/interop/peers/*.test.ts'], hookTimeout: 300_000 },
});
