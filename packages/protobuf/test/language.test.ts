import { readdirSync } from 'node:fs';
import { createFileRegistry, fromBinary, toBinary, toJson } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema, FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt';
import { loadProtoSync, parseProto } from '@switchyard/protobuf';
import { describe, expect, test } from 'vitest';
import { modelOf } from '../src/schema/from-descriptors.js';
import { link } from '../src/schema/link.js';
import type { Schema } from '../src/schema/model.js';
import { DiskFinder } from '../src/source/disk.js';
import { FileGraph } from '../src/source/graph.js';
import { PROTOS, runTool, toDescriptorSet, UNUSUAL } from './support/tools.js';

const load = (name: string) => loadProtoSync(name, { includeDirs: [UNUSUAL] });

function modelOfText(folder: string, names: string[]): Schema {
  const finder = new DiskFinder([folder]);
  const graph = new FileGraph(finder);
  for (const name of names) graph.load(finder.entry(name));
  return link(graph.files, false);
}

/** What a file declares, with references to other declarations as their names. */
function declarationsIn({ files }: Schema, name: string): unknown {
  const [, scope] = [...files].find(([file]) => file.name === name) ?? [];
  const text = JSON.stringify(scope, (key, value) => {
    // Text keeps the options that are only for the compiler, and a message has whatever extensions were loaded.
    if (key === 'file' || (key === 'options' && !value['(declared.method)'])) return undefined;
    if (key === 'fields') return value.filter((field: { extendee?: unknown }) => !field.extendee);
    return ['type', 'extendee', 'request', 'response'].includes(key) ? (value?.fullName ?? value) : value;
  });
  return JSON.parse(text);
}

/** protoc leaves out the options that are only for the compiler, where buf keeps them. */
function withoutSourceOptions(json: unknown): unknown {
  const dropped = ['defaultSymbolVisibility', 'enforceNamingStyle', 'note'];
  return JSON.parse(JSON.stringify(json), (key, value) => (dropped.includes(key) ? undefined : value));
}

describe.each([
  ['ordinary', PROTOS],
  ['unusual', UNUSUAL],
])('%s files', async (_, folder) => {
  const names = readdirSync(folder).filter((name) => name.endsWith('.proto'));
  const build = ['build', '--as-file-descriptor-set', '-o', '-'];
  const set = fromBinary(FileDescriptorSetSchema, await runTool('buf', build, folder));
  const registry = createFileRegistry(set);
  const fromBuf = modelOf(
    set.file.map((file) => toBinary(FileDescriptorProtoSchema, file)),
    false,
  );

  /** With the registry, JSON shows custom options too. */
  function described({ file: files }: typeof set, name: string) {
    const file = files.filter((each) => each.name === name).map((each) => ({ ...each, sourceCodeInfo: undefined }));
    return file.map((each) => toJson(FileDescriptorProtoSchema, each, { registry }));
  }

  test.each(names)('%s is described as buf describes it', (name) => {
    const ours = toDescriptorSet(loadProtoSync(name, { includeDirs: [folder] }).descriptors());
    expect(described(ours, name)).toEqual(withoutSourceOptions(described(set, name)));
  });

  test.each(names)("%s has the model that buf's descriptor gives, comments included", (name) => {
    expect(declarationsIn(modelOfText(folder, [name]), name)).toEqual(declarationsIn(fromBuf, name));
  });
});

test('defaults have the values that protoc reads', () => {
  const read = load('literals.proto').message('literals.Defaults').decode(Buffer.of());
  const expected = {
    commented: 5,
    octal: 8,
    least: '-9223372036854775808',
    most: '18446744073709551615',
    spaced: -15,
    infinite: Number.NEGATIVE_INFINITY,
    escapes: '\x07\b\f\n\r\t\v\\\'"?AAé😀',
    joined: 'ab"// c',
    misleading: 'default = 5]; /*',
    raw: Buffer.of(0, 0xfe, 0xff, 0xc3, 0xa9),
    namedInf: 'inf',
  };
  expect(Object.fromEntries(Object.keys(expected).map((key) => [key, read[key]]))).toEqual(expected);
});

test.each([
  ['float', '0x10', 16],
  ['int32', '+5', 5],
])('a default that buf refuses is read too: %s %s', (type, literal, value) => {
  const codec = parseProto(`message A { optional ${type} n = 1 [default = ${literal}]; }`).message('A');
  expect(codec.decode(Buffer.of()).n).toBe(value);
});

test.each([
  ['groups.proto', 'groups.Host', { twoWords: [{ inner: { n: 1 } }] }, '0b0b08010c0c'],
  ['groups.proto', 'groups.Host', { '.groups.added': { n: 1 }, '.groups.packed': [1] }, 'a3060801a406aa060101'],
  ['edition_2023.proto', 'edition_2023.Features', { implicit: 0, needed: 0, expanded: [1, 2] }, '180020012002'],
  ['edition_2024.proto', 'edition_2024.Shown', { export: 0 }, '0800'],
  ['names.proto', 'names.option.message.Alike', { user_id: 1, userId: 2 }, '08011002'],
])('%s sends %s %j as protoc does', (file, type, message, hex) => {
  expect(Buffer.from(load(file).message(type).encode(message)).toString('hex')).toBe(hex);
});

test('a declaration has the comment above it, or else the one after it', () => {
  const { types } = modelOfText(UNUSUAL, ['comments.proto']);
  expect(types.get('comments.Noted')).toMatchObject({
    comment: 'Above a message,\n  on two lines.',
    fields: ['Beside a field.', 'Above a field.', 'Below a field.', 'With three slashes: é.', undefined].map(
      (comment) => ({ comment }),
    ),
    oneofs: [{ comment: 'In a block.' }],
  });
});

describe('a method', () => {
  test('shows its options and its idempotency', () => {
    const { methods } = load('options.proto').service('declared.user.Shelf');
    expect(Object.values(methods).map(({ options, idempotency }) => [idempotency, options])).toEqual([
      [
        'NO_SIDE_EFFECTS',
        {
          idempotency_level: 'NO_SIDE_EFFECTS',
          '(declared.method)': {
            get: '/v1/books',
            additional_bindings: [{ get: '/v2/books' }],
            big: '9007199254740993',
          },
        },
      ],
      ['IDEMPOTENT', { idempotency_level: 'IDEMPOTENT', deprecated: true }],
      [undefined, {}],
    ]);
  });

  const optionsOf = (statements: string) => {
    const text = `import "google/protobuf/descriptor.proto";
      message Rule { oneof verb { string get = 1; string put = 2; } optional group Part = 3 { optional int32 n = 1; } }
      extend google.protobuf.MethodOptions { optional Rule rule = 1000; }
      service S { rpc Get(Rule) returns (Rule) { ${statements} } }`;
    return parseProto(text).service('S').methods.get?.options;
  };

  test.each([
    ['the last member of a oneof', 'option (rule).put = "a"; option (rule).get = "b";', { '(rule)': { get: 'b' } }],
    ['a group by the name of its type', 'option (rule) = { Part { n: 1 } };', { '(rule)': { part: { n: 1 } } }],
    ['an undeclared option as it is written', 'option (other) = { a: 1 b: "c" };', { '(other)': { a: 1, b: 'c' } }],
    [
      'an unsuitable value as it is written',
      'option (rule) = { get: "a" typo: 1 };',
      { '(rule)': { get: 'a', typo: 1 } },
    ],
  ])('shows %s', (_, statements, options) => {
    expect(optionsOf(statements)).toEqual(options);
  });
});

test('the built-in files have what later versions of protobuf added', () => {
  const codec = parseProto('import "google/protobuf/type.proto";').message('google.protobuf.Type');
  expect(codec.decode(Buffer.of(48, 2, 58, 1, 97))).toMatchObject({ syntax: 'SYNTAX_EDITIONS', edition: 'a' });
});
