import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadProto, parseProto } from '@switchyard/protobuf';
import { describe, expect, test } from 'vitest';
import { folderWith, PROTOS } from './support/tools.js';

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

test.each([
  ['message A {\n  int32 n = ;\n}', 'bad.proto:3: expected a number, but found ";"'],
  ['message A {\n  int32 n = 1;', 'bad.proto:3: the file ends in the middle of a declaration'],
  ['\nimport "gone.proto";', 'bad.proto:3: cannot find the import "gone.proto". Looked in'],
  ['message A {\n  Nope n = 1;\n}', 'bad.proto:3: the type Nope is not declared'],
  ['enum E { Z = 0; }\nservice S { rpc M(E) returns (E); }', 'E is an enum, where a message type is needed'],
  ['message A {\n  int32 a = 1;\n  int32 b = 1;\n}', 'bad.proto:4: A.b has the number of A.a'],
  ['message A {\n  int32 zero = 0;\n}', 'bad.proto:3: the number of A.zero must be from 1'],
])('an error in an imported file names its place: %j', async (body, problem) => {
  const folder = folderWith({ 'main.proto': 'import "bad.proto";', 'bad.proto': `syntax = "proto3";\n${body}` });
  await expect(loadProto(join(folder, 'main.proto'))).rejects.toThrow(problem);
});

test('refuses a missing file and bad options', async () => {
  await expect(loadProto('gone.proto')).rejects.toThrow('Cannot find the file "gone.proto" in ');
  await expect(loadProto([])).rejects.toThrow('loadProto needs the path');
  await expect(loadProto('a.proto', { keepcase: true } as never)).rejects.toThrow('keepcase');
  await expect(loadProto('a.proto', { keepCase: 1 } as never)).rejects.toThrow('expected boolean, received number');
  await expect(loadProto('a.proto', { longs: Date } as never)).rejects.toThrow('longs: expected String or Number or');
});
