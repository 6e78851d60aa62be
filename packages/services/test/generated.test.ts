// To write src/generated again: npx vitest run packages/services/test/generated.test.ts --update
import { fileURLToPath } from 'node:url';
import { generateFromFiles } from '@switchyard/protobuf/internal';
import { expect, test } from 'vitest';

const PROTOS = fileURLToPath(new URL('../protos', import.meta.url));
const REFLECTION = ['v1', 'v1alpha'].map((version) => `grpc/reflection/${version}/reflection.proto`);

test.each([
  [['grpc/health/v1/health.proto', 'google/rpc/error_details.proto', 'outline.proto'], {}],
  [['grpc/channelz/v1/channelz.proto', ...REFLECTION], { oneofs: false }],
])('the code of %j is what the generator writes', async (files, options) => {
  for (const { path, text } of generateFromFiles(files, [PROTOS], {
    ...options,
    runtime: '@switchyard/protobuf/wire',
  })) {
    await expect(text).toMatchFileSnapshot(`../src/generated/${path}`);
  }
});
