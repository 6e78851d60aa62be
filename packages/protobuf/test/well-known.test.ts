import * as helpers from '@switchyard/protobuf';
import { fromJson, toJson } from '@switchyard/protobuf/json';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { importGenerated } from './support/generated.js';

const { fromDuration, fromStruct, fromTimestamp, fromValue, packAny, parseProto } = helpers;
const { toDuration, toStruct, toTimestamp, toValue, unpackAny } = helpers;

const imports = ['any', 'duration', 'struct', 'timestamp'].map((name) => `import "google/protobuf/${name}.proto";`);
const TEXT = `syntax = "proto3"; package google.protobuf; ${imports.join('')}
  message M { Timestamp time = 1; Duration span = 2; Struct struct = 3; Value value = 4; Any any = 5; int64 big_id = 6; }`;
const Other = parseProto('syntax = "proto3"; package a; message Other { bytes data = 1; }').message('a.Other');

describe.each([{}, { longs: BigInt, enums: Number, defaults: false, oneofs: false, keepCase: true, strict: true }])(
  'with %o',
  (options) => {
    const M = parseProto(TEXT, options).message('google.protobuf.M');
    const pass = (message) => M.decode(M.encode(message));

    test("JavaScript's own values come back as they were sent", () => {
      const dates = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
      const trip = fc.property(dates, fc.integer(), fc.jsonValue({ maxDepth: 3 }), (date, ms, data) => {
        const message = {
          time: toTimestamp(date),
          span: toDuration(ms),
          struct: toStruct({ data }),
          value: toValue(data),
        };
        const { time, span, struct, value } = pass(message);
        const values = [fromTimestamp(time), fromDuration(span), fromStruct(struct), fromValue(value)];
        expect(values).toEqual([date, ms, { data }, data]);
      });
      fc.assert(trip, { seed: 20261224 });
    });

    test('fields that are not set give undefined', () => {
      const { time, span, struct, value, any } = pass({});
      const values = [fromTimestamp(time), fromDuration(span), fromStruct(struct), fromValue(value), unpackAny(M, any)];
      expect(values).toEqual(Array(5).fill(undefined));
    });

    test('an Any gives its message to its own type alone', () => {
      const { any } = pass({ any: packAny(Other, { data: 'AQ' }) });
      expect([unpackAny(Other, any), unpackAny(M, any)]).toEqual([{ data: Buffer.of(1) }, undefined]);
    });

    test('JSON is canonical', () => {
      const any = { '@type': 'type.googleapis.com/a.Other', data: 'AQ==' };
      const json = {
        time: '1970-01-01T00:00:01.500Z',
        span: '-2s',
        struct: { a: [null] },
        any,
        bigId: '9007199254740993',
      };
      const message = fromJson(M, json, { types: [Other] });
      expect(fromTimestamp(message.time)).toEqual(new Date(1500));
      expect(toJson(M, message, { types: [Other] })).toEqual(json);
      expect(() => toJson(M, message)).toThrow('a.Other');
    });
  },
);

test('a Duration keeps fractions, with one sign', () => {
  expect([-1500.25, -1000, 999.999_999_9].map(toDuration)).toEqual([
    { seconds: '-1', nanos: -500_250_000 },
    { seconds: '-1', nanos: 0 },
    { seconds: '1', nanos: 0 },
  ]);
});

test('what cannot be converted is refused by name', () => {
  const cycle = {};
  cycle.self = cycle;
  expect(() => toStruct({ a: [1, new Date()] })).toThrow(
    'data["a"][1] must be something that JSON can hold, not a Date',
  );
  expect(() => toTimestamp(new Date('soon'))).toThrow('not an invalid Date');
  expect(() => toValue(Number.NaN)).toThrow('not NaN');
  expect(() => toStruct(cycle)).toThrow('nested more than 100');
  expect(() => toDuration(Number.POSITIVE_INFINITY)).toThrow('within 10,000 years');
  expect(() => fromTimestamp(new Date())).toThrow('A Timestamp must be a plain object, not a Date');
  expect(() => fromTimestamp({ seconds: '9000000000000' })).toThrow('within the range of a Date');
  expect(() => packAny({ data: '' }, Other)).toThrow('The first argument of packAny() must be a message type');
});

test('generated types have JSON too, and its options', async () => {
  const [{ Answer }] = await importGenerated(['echo.proto']);
  expect(toJson(Answer, { agreed: false }, { emitDefaults: true })).toEqual({ text: '', count: 0, agreed: false });
  expect(() => fromJson(Answer, { txet: 'a' })).toThrow('txet');
  expect(fromJson(Answer, { txet: 'a', count: '2' }, { ignoreUnknownFields: true })).toEqual({ text: '', count: 2 });
});

describe('JSON of a message with unknown fields', () => {
  const BASE = `syntax = "proto2"; enum E { ZERO = 0; ONE = 1; }
    message M {
      optional int32 n = 1; repeated E list = 2; map<int32, E> names = 3; optional M child = 4; map<int32, M> children = 5;
      optional group Part = 6 { optional fixed32 n = 1; }
      repeated double packed = 7 [packed = true]; extensions 10 to 20;
    }`;
  const M = parseProto(BASE, { fileName: 'base.proto' }).message('M');
  const jsonOf = (hex, options) => toJson(M, M.decode(Buffer.from(hex.replaceAll(' ', ''), 'hex')), options);

  test.each([
    ['another wire type', '0805 0a020807', { n: 5 }],
    ['a number in place of a message or a map', '2001 1801', {}],
    ['a number that a closed enum lacks, in a list', '1001 1009', { list: ['ONE'] }],
    ['the same in a map', '1a0408011001 1a0408021009', { names: { 1: 'ONE' } }],
    ['one in a message', '22030a0161', { child: {} }],
    ["one in a map's message", '2a07 0801 12030a0161', { children: { 1: {} } }],
    ['one in a group', '33 0d02000000 0801 34 3a08000000000000f03f', { part: { n: 2 }, packed: [1] }],
  ])('shows nothing for %s', (_, hex, json) => {
    expect(jsonOf(hex)).toEqual(json);
  });

  test('shows nothing for one inside an Any', () => {
    const text =
      'import "base.proto"; import "google/protobuf/any.proto"; message Box { optional google.protobuf.Any any = 1; }';
    const Box = parseProto(text, { imports: { 'base.proto': BASE } }).message('Box');
    const boxed = (hex) => toJson(Box, { any: { type_url: 'x/M', value: Buffer.from(hex, 'hex') } });
    expect(boxed('08050a020807')).toEqual({ any: { '@type': 'x/M', n: 5 } });
    // The key of this entry is text, where a number is declared.
    expect(boxed('1a060a0208071001')).toEqual({ any: { '@type': 'x/M', names: { 0: 'ONE' } } });
  });

  test('shows the extensions that `types` declare', () => {
    const text = 'import "base.proto"; message Later {} extend M { optional int32 added = 10; }';
    const Later = parseProto(text, { imports: { 'base.proto': BASE } }).message('Later');
    expect([jsonOf('5003'), jsonOf('5003', { types: [Later] })]).toEqual([{}, { '[added]': 3 }]);
  });
});
