import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadProtoSync } from '@switchyard/protobuf';
import { generateFromFiles } from '@switchyard/protobuf/internal';
import { describe, expect, test } from 'vitest';
import { importGenerated } from './support/generated.js';
import { folderWith, PROTOS } from './support/tools.js';

const AWKWARD = fileURLToPath(new URL('awkward', import.meta.url));
const textOf = (files, folder, path) => generateFromFiles(files, [folder], {}).find((file) => file.path === path).text;

describe('awkward names', async () => {
  const [ours, other] = await importGenerated(['names.proto', 'other/names.proto'], {}, AWKWARD);

  test('each declaration is exported by its own name, unless another has a better claim', () => {
    const names = ['Object', 'class', 'value', 'undefined', 'default$', 'A_B', 'A_B$', 'AInit', 'never'];
    const declared = ['Object', 'class', 'value', 'undefined', 'default', 'A_B', 'A.B', 'AInit', 'never'];
    expect(names.map((name) => ours[name].typeName)).toEqual(declared.map((name) => `awkward.${name}`));
    expect(Object.keys(ours.Symbol.methods)).toEqual(['GetURL', 'GetUrl']);
  });

  test('the codecs are those of loadProto, through cycles of messages and of modules', () => {
    const loaded = loadProtoSync('names.proto', { includeDirs: [AWKWARD] }).message('awkward.Object');
    const message = {
      constructor: 'a',
      valueOf: ['b'],
      theirs: { '.awkward.added': { b: { nested: 1 }, outer: { outer: 2 } } },
      hasOwnProperty: { k: { result: { value: {} } } },
    };
    const received = ours.Object.decode(ours.Object.encode(message));
    expect(loaded.encode(received)).toEqual(loaded.encode(message));
    expect([received.ratio, received.text]).toEqual([Number.NaN, loaded.decode(Buffer.alloc(0)).text]);
    expect(ours.Object.objects.identity).toBe(loaded.objects.identity);
    expect(ours.Symbol.methods.GetUrl.requestCodec).toBe(other.Object);
  });

  test('comments become doc comments, and stay text', () => {
    const text = textOf(['names.proto'], AWKWARD, 'names.ts');
    expect(text).toContain('/**\n * Ends early: *\\/ throw 1; /*\n * \\@ts-expect-error\n */\ninterface Object$ {');
    expect(text).toContain('/** @deprecated */\n  class: class$ | null;');
    expect(text).toContain('/** @deprecated */\n  readonly GetUrl:');
  });
});

test('a service has the methods, options and descriptors that loadProto gives it', async () => {
  const [{ Mirror }] = await importGenerated(['proto3.proto']);
  const loaded = loadProtoSync('proto3.proto', { includeDirs: [PROTOS] }).service('three.Mirror');
  const summary = ({ methods }) =>
    Object.entries(methods).map(([key, { requestCodec, responseCodec, ...rest }]) => [
      key,
      rest,
      [requestCodec.typeName, responseCodec.typeName],
    ]);
  expect(summary(Mirror)).toEqual(summary(loaded));
  expect(Mirror.descriptors()).toEqual(loaded.descriptors());
});

test("a module does not depend on what is generated with it, on the files' order, or on how they were saved", () => {
  const all = generateFromFiles(['proto3.proto', 'echo.proto'], [PROTOS], {});
  expect(generateFromFiles(['echo.proto', 'proto3.proto'], [PROTOS], {})).toEqual(all);
  const alone = generateFromFiles(
    ['only.proto'],
    [folderWith({ 'only.proto': 'import "google/protobuf/descriptor.proto";' })],
    {},
  );
  expect(all).toContainEqual(alone.find(({ path }) => path === 'google/protobuf/descriptor.ts'));

  const text = readFileSync(join(AWKWARD, 'names.proto'), 'utf8');
  const saved = folderWith({
    'names.proto': Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'other/names.proto': readFileSync(join(AWKWARD, 'other/names.proto')),
  });
  expect(textOf(['names.proto'], saved, 'names.ts')).toBe(textOf(['names.proto'], AWKWARD, 'names.ts'));
});
