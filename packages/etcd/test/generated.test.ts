// To write src/generated again: npx vitest run packages/etcd/test/generated.test.ts --update
import { fileURLToPath } from 'node:url';
import { generateFromFiles } from '@switchyard/protobuf/internal';
import { expect, test } from 'vitest';

test("the code of etcd's messages is what the generator writes", async () => {
  const protos = fileURLToPath(new URL('../protos', import.meta.url));
  const options = { longs: 'BigInt', runtime: '@switchyard/protobuf/wire' };
  const [{ path, text }] = generateFromFiles(['etcd.proto'], [protos], options);
  await expect(text).toMatchFileSnapshot(`../src/generated/${path}`);
});
