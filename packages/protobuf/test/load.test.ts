import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadProto, loadProtoSync, parseProto } from '@switchyard/protobuf';
import { describe, expect, test } from 'vitest';
import { folderWith, PROTOS, toDescriptorSet } from './support/tools.js';

test('gives methods in lowerCamelCase, with their paths and shapes', async () => {
  const proto = await loadProto(pathToFileURL(join(PROTOS, 'proto3.proto')));
  expect(proto.serviceNames).toEqual(['three.Mirror']);
  expect(proto.service('three.Mirror').methods).toMatchObject({
    reflect: { path: '/three.Mirror/Reflect', requestStream: false, responseStream: false },
    getUrlInfo: { path: '/three.Mirror/GetURLInfo', requestStream: false, responseStream: true },
  });
  expect(() => proto.service('Mirror')).toThrow('no service named "Mirror". The loaded files declare three.Mirror');
});

test('reads a file once, however it is reached', async () => {
  const folder = folderWith({
    'a/one.proto': 'syntax = "proto3"; import "b/two.proto"; import "b/three.proto"; message One { Two two = 1; }',
    'b/two.proto': 'syntax = "proto3"; import "three.proto"; message Two { Three three = 1; }',
    'b/three.proto': 'syntax = "proto3"; message Three { int32 snake_case = 1; }',
  });
  const proto = await loadProto(['a/one.proto', join(folder, 'b/two.proto')], {
    includeDirs: [folder],
    keepCase: true,
  });
  expect(proto.descriptors()).toHaveLength(3);
  expect(proto.message('One').objects.clone({ two: { three: {} } })).toEqual({ two: { three: { snake_case: 0 } } });
});

test('parseProto takes its imports as text', () => {
  const text = 'import "b.proto"; message A { optional B b = 1; }';
  const proto = parseProto(text, { imports: { 'b.proto': 'message B { optional int32 n = 1; }' } });
  expect(proto.message('A').encode({ b: { n: 1 } })).toEqual(Buffer.of(10, 2, 8, 1));
  expect(() => parseProto(text)).toThrow('cannot find the import "b.proto". Give its text in the option imports');
});

describe.each<[string, (text: string) => string | Uint8Array]>([
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['UTF-16 without a mark', (text) => Buffer.from(text, 'utf16le')],
])('a file saved with %s', (_, save) => {
  test('reads like a clean one, also as an import', async () => {
    const folder = folderWith({
      'a.proto': save('// café\nimport "b.proto";\nmessage A { optional B b = 1; }\n'),
      'b.proto': save('message B {\n  optional string text = 1 [default = "é€"];\n}\n'),
    });
    const codec = (await loadProto(join(folder, 'a.proto'))).message('A');
    expect(codec.decode(Buffer.of(10, 0))).toMatchObject({ b: { text: 'é€' } });
  });

  test('keeps its line numbers', async () => {
    const path = join(folderWith({ 'a.proto': save('// one\n\nmessage A { oops }\n') }), 'a.proto');
    await expect(loadProto(path)).rejects.toThrow('a.proto:3: ');
  });
});

test('a Latin-1 byte may stand in a comment or a string', () => {
  const text = '// café\nmessage A { optional string text = 1 [default = "é"]; /* ÿ */ }';
  const codec = loadProtoSync(join(folderWith({ 'a.proto': Buffer.from(text, 'latin1') }), 'a.proto')).message('A');
  expect(codec.decode(Buffer.of()).text).toBe('é');
});

test('a type that is loaded but not imported hides no imported one', () => {
  const folder = folderWith({
    'main.proto': 'package shop.v1; import "right.proto"; message Order { optional Item item = 1; }',
    'right.proto': 'package shop; message Item { optional string right = 1; }',
    'wrong.proto': 'package shop.v1; message Item { optional string wrong = 1; }',
  });
  const proto = loadProtoSync(['wrong.proto', 'main.proto'], { includeDirs: [folder] });
  expect(proto.message('shop.v1.Order').decode(Buffer.of(10, 3, 10, 1, 97))).toEqual({ item: { right: 'a' } });
});

test('methods that would share a key keep their names', () => {
  const text =
    'message M {} service S { rpc GetURL(M) returns (M); rpc GetUrl(M) returns (M); rpc Put(M) returns (M); }';
  expect(parseProto(text).service('S').methods).toMatchObject({
    GetURL: { path: '/S/GetURL' },
    GetUrl: { path: '/S/GetUrl' },
    put: { path: '/S/Put' },
  });
});

describe('a tree with files of its own in google/protobuf', () => {
  const ANY = 'syntax = "proto3"; package google.protobuf; message Any { string type_url = 1; bytes value = 2; }';
  const main = (...imports: string[]) =>
    `${imports.map((name) => `import "${name}";`).join(' ')} message A { optional google.protobuf.Any any = 1; }`;

  test.each([
    ['imported', ['main.proto']],
    ['named first', ['google/protobuf/any.proto', 'main.proto']],
    ['named last', ['main.proto', 'google/protobuf/any.proto']],
    ['named under another folder', ['vendor/google/protobuf/any.proto', 'main.proto']],
    ['imported from two folders', ['both.proto']],
  ])('loads when a copy is %s', (_, entries) => {
    const folder = folderWith({
      'main.proto': main('google/protobuf/any.proto'),
      'both.proto': main('google/protobuf/any.proto', 'vendor/google/protobuf/any.proto'),
      'google/protobuf/any.proto': ANY,
      'vendor/google/protobuf/any.proto': ANY,
    });
    const proto = loadProtoSync(entries, { includeDirs: [folder] });
    expect(proto.message('A').decode(Buffer.of(10, 3, 10, 1, 97))).toMatchObject({ any: { type_url: 'a' } });
    expect(toDescriptorSet(proto.descriptors()).file).toMatchObject([
      { name: 'google/protobuf/any.proto' },
      { dependency: ['google/protobuf/any.proto'] },
    ]);
  });

  test('takes no file of another package for a copy', () => {
    const folder = folderWith({
      'main.proto': main('google/protobuf/any.proto'),
      'mine/google/protobuf/any.proto': 'package mine; message Any { optional int32 n = 1; }',
    });
    const proto = loadProtoSync(['mine/google/protobuf/any.proto', 'main.proto'], { includeDirs: [folder] });
    expect(proto.message('mine.Any').encode({ n: 1 })).toEqual(Buffer.of(8, 1));
    expect(proto.message('A').encode({ any: {} })).toEqual(Buffer.of(10, 0));
  });

  test('keeps the options that its old descriptor.proto lacks', () => {
    const text = `import "google/protobuf/descriptor.proto";
      extend google.protobuf.MethodOptions { optional int32 cost = 1000; }
      message M {} service S { rpc Get(M) returns (M) { option (cost) = 2; option deprecated = true; } }`;
    const old = 'package google.protobuf; message MethodOptions { extensions 1000 to max; }';
    const { methods } = parseProto(text, { imports: { 'google/protobuf/descriptor.proto': old } }).service('S');
    expect(methods.get?.options).toEqual({ '(cost)': 2, deprecated: true });
  });
});

test('all three loaders take strict', async () => {
  const text = 'message A { optional int32 n = 1; }';
  const path = join(folderWith({ 'a.proto': text }), 'a.proto');
  const options = { strict: true };
  for (const proto of [await loadProto(path, options), loadProtoSync(path, options), parseProto(text, options)]) {
    expect(() => proto.message('A').encode({ typo: 1 })).toThrow('typo');
  }
  expect(parseProto(text).message('A').encode({ typo: 1 })).toHaveLength(0);
});

test('refuses a missing file and bad options', async () => {
  await expect(loadProto('gone.proto')).rejects.toThrow('Cannot find the file "gone.proto" in ');
  await expect(loadProto([])).rejects.toThrow('loadProto needs the path');
  await expect(loadProto('a.proto', { keepcase: true } as never)).rejects.toThrow('keepcase');
  await expect(loadProto('a.proto', { keepCase: 1 } as never)).rejects.toThrow('expected boolean, received number');
  await expect(loadProto('a.proto', { longs: Date } as never)).rejects.toThrow('longs: expected String or Number or');
});
