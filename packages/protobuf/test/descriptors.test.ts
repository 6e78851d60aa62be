import { join } from 'node:path';
import { createFileRegistry, type DescMessage, toBinary } from '@bufbuild/protobuf';
import { FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt';
import { loadSync } from '@grpc/proto-loader';
import { fromGrpcJs, loadProto } from '@switchyard/protobuf';
import { expect, test } from 'vitest';
import { compileWithBuf, folderWith, PROTOS, runTool, toDescriptorSet } from './support/tools.js';

const compiled = await compileWithBuf();

/** buf links an image with Go's protobuf runtime, which checks it as strictly as any client would. */
async function convertWithBuf(descriptors: readonly Uint8Array[], type: string, json: object): Promise<Buffer> {
  const image = toBinary(FileDescriptorSetSchema, toDescriptorSet(descriptors));
  const folder = folderWith({ 'image.binpb': image, 'in.json': JSON.stringify(json) });
  return runTool('buf', ['convert', join(folder, 'image.binpb'), '--type', type, '--from', join(folder, 'in.json')]);
}

test('the well-known types have the fields that buf gives them', async () => {
  const proto = await loadProto('proto3.proto', { includeDirs: [PROTOS] });
  const fieldsOf = (type?: DescMessage) =>
    type?.fields.map((f) => `${f.fieldKind} ${f.name} ${f.jsonName} ${f.number}`);
  const types = [...createFileRegistry(toDescriptorSet(proto.descriptors()))].filter((each) => each.kind === 'message');
  expect(types.length).toBeGreaterThan(40);
  for (const type of types) {
    expect(fieldsOf(compiled.getMessage(type.typeName))).toEqual(expect.arrayContaining(fieldsOf(type) ?? []));
  }
  expect(await convertWithBuf(proto.descriptors(), 'three.WellKnown', { duration: '1s' })).toEqual(
    Buffer.of(26, 2, 8, 1),
  );
});

test("proto-loader's descriptors are repaired until buf takes them", async () => {
  const [file, service, type] = ['proto3.proto', 'three.Mirror', 'three.All'];
  const message = { maybeNumber: 0, mood: 'GLAD', leafByNumber: { 1: { n: 2 } } };
  const descriptors = fromGrpcJs(loadSync(file, { includeDirs: [PROTOS] })[service]).descriptors?.() ?? [];
  const codec = (await loadProto(file, { includeDirs: [PROTOS] })).message(type);
  expect(codec.decode(await convertWithBuf(descriptors, type, message))).toMatchObject(message);
  expect(createFileRegistry(toDescriptorSet(descriptors)).getService(service)).toBeDefined();
});

test("proto-loader's descriptors of a proto2 file are repaired too", async () => {
  const source = `package p; enum E { ONE = 1; } message M { optional E e = 1; extensions 5 to 9; }
    extend M { optional int32 more = 5; } service S { rpc Go(M) returns (M); }`;
  const definition = loadSync(join(folderWith({ 'p.proto': source }), 'p.proto'))['p.S'];
  const descriptors = fromGrpcJs(definition).descriptors?.() ?? [];
  expect(await convertWithBuf(descriptors, 'p.M', { e: 'ONE' })).toEqual(Buffer.of(8, 1));
});
