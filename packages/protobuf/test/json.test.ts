// The edges of ProtoJSON, where @bufbuild/protobuf or JSON.parse alone would go wrong.
import { expect, test } from 'vitest';
import { parseProto } from '../src/index.js';
import { jsonTextToBytes, registryFrom } from '../src/internal.js';
import { fromJson, toJson } from '../src/json.js';

const imports = ['any', 'duration', 'struct', 'timestamp', 'wrappers'].map(
  (name) => `import "google/protobuf/${name}.proto";`,
);
const M = parseProto(`syntax = "proto2"; ${imports.join(' ')} enum E { ZERO = 0; }
  message M {
    optional int64 id = 1; repeated uint64 ids = 2; map<string, sint64> by_name = 3; optional string text = 4; optional bytes data = 5;
    optional google.protobuf.Int64Value boxed = 6; optional google.protobuf.Any any = 7;
    optional google.protobuf.Duration span = 8; repeated google.protobuf.Timestamp times = 9;
    oneof choice { M child = 10; E e = 11; int32 n = 12; google.protobuf.Value value = 13; google.protobuf.NullValue nothing = 14; }
    extensions 20;
  }
  extend M { optional fixed64 added = 20; }`).message('M');
const registry = registryFrom(M.descriptors());
const fromText = (text) => M.decode(jsonTextToBytes(registry.getMessage('M'), text, { registry }));
const any = (name, members) => ({ any: { '@type': `type.googleapis.com/${name}`, ...members } });

test.each([
  [{ id: '1e2' }, { id: '100' }],
  [{ id: '-1.50E+1' }, { id: '-15' }],
  [{ ids: ['1.0', '1.8446744073709551615e19'] }, { ids: ['1', '18446744073709551615'] }],
  [{ by_name: { ['__proto__']: '10e-1' } }, { byName: { ['__proto__']: '1' } }],
  [{ boxed: '1e1' }, { boxed: '10' }],
  [{ '[added]': '1e1' }, { '[added]': '10' }],
  [any('M', { child: { id: '1e1' } }), any('M', { child: { id: '10' } })],
  [any('google.protobuf.Int64Value', { value: '1e1' }), any('google.protobuf.Int64Value', { value: '10' })],
  [
    { text: '1e2', value: '1e2' },
    { text: '1e2', value: '1e2' },
  ],
  [{ child: null, e: null, n: 1 }, { n: 1 }],
  [{ value: null, child: null }, { value: null }],
  [{ nothing: null }, { nothing: null }],
  [{ span: '-0.000000001s' }, { span: '-0.000000001s' }],
  [{ times: ['2024-02-29T23:00:00-01:00'] }, { times: ['2024-03-01T00:00:00Z'] }],
])('%j is read', (json, canonical) => {
  const text = JSON.stringify(json);
  expect([toJson(M, fromJson(M, json)), toJson(M, fromText(text))]).toEqual([canonical, canonical]);
  expect(JSON.stringify(json)).toBe(text);
});

test('a long number keeps its digits in an integer, and stays a number in a Value', () => {
  const text = '{"id": 9007199254740993, "value": {"a": [9007199254740993], "b": {"a": "\\":"}}}';
  expect(toJson(M, fromText(text))).toEqual({ id: '9007199254740993', value: { a: [2 ** 53], b: { a: '":' } } });
});

test.each([
  ['{"id": "1.5"}', 'M.id'],
  ['{"id": 9007199254740993.5}', 'M.id'],
  ['{"id": "1e19"}', 'out of range'],
  ['{"id": "0e999999999"}', 'M.id'],
  ['{"text": 12345678901234567890}', 'expected string'],
  ['{"data": 12345678901234567890}', 'M.data'],
  ['{"span": "1s500ms"}', 'such as "1.5s"'],
  ['{"span": "1.0000000001s"}', 'at most 9 digits'],
  ['{"times": ["2023-02-29T00:00:00Z"]}', '2023-02-29T00 is no day'],
  ['{"times": ["2023-02-28T24:00:00Z"]}', 'no day and hour'],
  ['{"times": ["2023-13-01T00:00:00Z"]}', 'no day and hour'],
  ['{"child": {}, "n": 1}', 'oneof'],
  ['{"id": 1, "child": {"id": 1}, "\\u0069d": 2}', 'duplicate object key "id"'],
  ['{12345678901234567890: 1}', 'cannot decode message M from JSON'],
])('%s is refused', (text, problem) => expect(() => fromText(text)).toThrow(problem));

test('deep nesting is refused by its limit, and not by the stack', () => {
  expect(() => fromText(`${'{"child":'.repeat(20_000)}{}${'}'.repeat(20_000)}`)).toThrow('depth of 100');
});

test('JSON text in the place of a value is told of JSON.parse, unless the type is written as a string', () => {
  expect(() => fromJson(M, '{"id":1}')).toThrow('this is text; pass JSON.parse(text)');
  const Text = parseProto(`syntax = "proto3"; ${imports.join(' ')}`).message('google.protobuf.StringValue');
  expect(fromJson(Text, '{"id":1}')).toEqual({ value: '{"id":1}' });
});
