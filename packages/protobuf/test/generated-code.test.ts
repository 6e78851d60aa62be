import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createFileRegistry } from '@bufbuild/protobuf';
import type { Service } from '@switchyard/core';
import { fromGrpcJs, fromProtobufEs, fromTsProto, loadProto } from '@switchyard/protobuf';
import { compile, repositoryRoot } from '@switchyard/tooling';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { PROTOS, runTool, toDescriptorSet } from './support/tools.js';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const KINDS = [
  'proto-loader-gen-types',
  'hand-written',
  'protobuf-es',
  'ts-proto',
  'grpc-js-static',
  'grpc-js-dynamic',
];
const folder = mkdtempSync(join(tmpdir(), 'switchyard-'));
const generated = join(folder, 'generated');
let programs: Record<string, { service: Service; run(): Promise<unknown> }>;

/** Follows the manual's recipes as they are printed. */
async function generate(): Promise<void> {
  const page = readFileSync(join(repositoryRoot, 'docs/protobuf.md'), 'utf8');
  writeFileSync(join(folder, 'buf.gen.yaml'), /```yaml\n(.*?)```/s.exec(page)[1]);
  const commands = [...page.matchAll(/^npx (.*)/gm)].map(([, command]) => command.split(' '));
  await Promise.all(commands.map(([name, ...args]) => runTool(name, args, folder)));
}

beforeAll(async () => {
  cpSync(here('generated-code'), folder, { recursive: true });
  for (const name of ['echo.proto', 'shared'])
    cpSync(join(PROTOS, name), join(folder, 'protos', name), { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  for (const kind of KINDS) cpSync(join(folder, 'program.ts'), join(folder, kind, 'program.ts'));
  const index = KINDS.map((kind) => `export * as '${kind}' from './${kind}/program.js';`);
  writeFileSync(join(folder, 'index.ts'), index.join('\n'));
  await generate();
  symlinkSync(join(repositoryRoot, 'node_modules'), join(folder, 'node_modules'));
  // What ts-proto generates imports packages that are installed beside it.
  symlinkSync(dirname(realpathSync(here('../node_modules/ts-proto'))), join(generated, 'ts-proto/node_modules'));
  const compilerOptions = { noEmit: true };
  const project = { extends: join(repositoryRoot, 'tsconfig.base.json'), compilerOptions, files: ['index.ts'] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(project));
  programs = await import(await compile(pathToFileURL(join(folder, 'index.ts'))));
});

afterAll(() => rmSync(folder, { recursive: true }));

test('handlers and clients have exactly the generated types, and wrong ones do not compile', async () => {
  expect(String(await runTool('tsc', ['-p', folder]))).toBe('');
});

describe.each(KINDS)('%s', (kind) => {
  test('serves and calls all four shapes', async () => {
    expect(await programs[kind].run()).toEqual({ unary: 'hi 42', down: ['0', '1'], up: 'ab', bidi: ['C'] });
  });

  // What ts-proto generates for grpc-js has no options.
  test.skipIf(kind === 'grpc-js-static')('knows which methods have no side effects, and so take GET', () => {
    const { unary, down } = programs[kind].service.methods;
    expect([unary.idempotency, down.idempotency]).toEqual(['NO_SIDE_EFFECTS', undefined]);
  });

  test('has the paths, shapes and wire format of the .proto file', async () => {
    const expected = (await loadProto(join(PROTOS, 'echo.proto'))).service('demo.Echo');
    const { name, methods } = programs[kind].service;
    expect(name).toBe('demo.Echo');
    for (const [key, { path, requestStream, responseStream }] of Object.entries(expected.methods)) {
      expect(methods[key]).toMatchObject({ path, requestStream, responseStream });
    }
    const question = {
      payload: Buffer.of(1),
      bigId: '-5',
      mood: 'GLAD',
      askedAt: { seconds: '9' },
      wordCounts: { a: 1 },
    };
    const [ours, theirs] = [expected.methods.unary.requestCodec, methods.unary.requestCodec];
    expect(ours.decode(theirs.encode(theirs.decode(ours.encode(question))))).toMatchObject(question);
  });
});

test.each(['proto-loader-gen-types', 'protobuf-es', 'ts-proto', 'grpc-js-dynamic'])(
  '%s carries descriptors that link',
  (kind) => {
    const registry = createFileRegistry(toDescriptorSet(programs[kind].service.descriptors?.() ?? []));
    const { input, output } = registry.getService('demo.Echo')?.method.bidi ?? {};
    const kinds = ['scalar', 'scalar', 'scalar', 'scalar', 'enum', 'message', 'map'];
    expect(input?.members.map((member) => member.kind === 'field' && member.fieldKind)).toEqual(kinds);
    const oneofs = output?.fields.map(({ oneof }) => oneof?.name === 'verdict');
    expect(oneofs).toEqual([false, false, true, true, false]);
  },
);

test.each(['protobuf-es', 'ts-proto'])('%s does not send a missing message as an empty one', (kind) => {
  expect(() => programs[kind].service.methods.unary.responseCodec.encode(undefined)).toThrow('must be a plain object');
});

test('each adapter says what it takes when it is given something else', async () => {
  expect(() => fromGrpcJs({ demo: {} })).toThrow('"demo" in this one is not a method');
  expect(() => fromGrpcJs(undefined as never)).toThrow('takes a grpc-js service definition');
  expect(() => fromTsProto({} as never)).toThrow('outputServices=generic-definitions');
  await expect(fromProtobufEs({ typeName: 'old.Style' } as never)).rejects.toThrow('protoc-gen-es 2');
});
