// Users commit generated code, and upgrade without generating it again. So version-1/generated is never rewritten:
// a change that these tests refuse needs a new CODE_VERSION, beside the old one.
import { deepStrictEqual } from 'node:assert';
import { fileURLToPath } from 'node:url';
import { createFileRegistry } from '@bufbuild/protobuf';
import { loadProtoSync, packAny, toStruct } from '@switchyard/protobuf';
import { defineEnum } from '@switchyard/protobuf/wire';
import { describe, expect, test } from 'vitest';
import { toDescriptorSet } from './support/tools.js';
import * as plain from './version-1/generated/plain/sample.js';
import * as sparse from './version-1/generated/sparse/sample.js';

const FILE = fileURLToPath(new URL('version-1/sample.proto', import.meta.url));

const MESSAGE = {
  ...{ id: -1, a: 2, b: -3, c: 4, d: -5, f: '7', g: -8n, h: 9, i: '-10', j: 0.5 },
  levels: ['HIGH', 1, 99],
  constructor: ['é'],
  by_number: { 1: { id: 0, yes: false } },
  amount: 1.5,
  any: packAny(plain.All, { id: 1 }),
  struct: toStruct({ a: ['b', null] }),
  time: new Date(1500),
};

describe.each([
  [plain, {}],
  [sparse, { longs: BigInt, enums: Number, defaults: false, oneofs: false, strict: true }],
])('code of version 1, %#', ({ All, Mirror }, options) => {
  const loaded = loadProtoSync(FILE, options).message('sample.All');

  test('encodes, decodes and clones as a loaded file does', () => {
    const bytes = loaded.encode(MESSAGE);
    const expected = loaded.decode(bytes);
    expect(All.encode(MESSAGE)).toEqual(bytes);
    for (const received of [All.decode(bytes), All.objects.clone(MESSAGE), All.objects.clone(expected)]) {
      expect(received).toEqual(expected);
      deepStrictEqual(
        [received.e, received.k, All.encode(received)],
        [expected.e, expected.k, loaded.encode(expected)],
      );
    }
    expect(() => All.encode({ id: 1, yes: true, amount: 1 })).toThrow('is a oneof');
  });

  test('describes its service', () => {
    const reflect = { path: '/sample.Mirror/Reflect', responseStream: true, idempotency: 'IDEMPOTENT' };
    expect(Mirror.methods).toMatchObject({ reflect });
    expect(createFileRegistry(toDescriptorSet(Mirror.descriptors())).getService('sample.Mirror')).toBeDefined();
  });
});

test('code of a later version names the remedy', () => {
  expect(() => defineEnum(2, 'a.B', { values: {} })).toThrow(/a\.B was generated in version 2.*upgrade Switchyard/);
});
