import { deepStrictEqual } from 'node:assert';
import { loadProto, parseProto } from '@switchyard/protobuf';
import { describe, expect, test } from 'vitest';
import { PROTOS } from './support/tools.js';

const load = (options = {}) => loadProto(['proto3.proto', 'proto2.proto'], { includeDirs: [PROTOS], ...options });
const proto = await load({ defaults: false });
const all = proto.message('three.All');
const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');

describe('sending', () => {
  test.each([
    [{ oneInt32: 1.5 }, 'three.All.oneInt32 must be a signed 32-bit integer, not 1.5'],
    [{ oneInt32: 2 ** 31 }, 'must be a signed 32-bit integer'],
    [{ oneUint32: -1 }, 'must be an unsigned 32-bit integer'],
    [{ oneInt64: 2 ** 53 }, 'a string or a bigint from 2^53 on'],
    [{ oneInt64: '9223372036854775808' }, 'must be a signed 64-bit integer'],
    [{ oneUint64: '-1' }, 'must be an unsigned 64-bit integer'],
    [{ oneInt64: '' }, 'not the string ""'],
    [{ oneFloat: 1e39 }, 'within the range of a 32-bit float'],
    [{ oneBool: 'false' }, 'must be a boolean'],
    [{ oneString: 5 }, 'must be a string, not 5'],
    [{ oneBytes: 'not base64!' }, 'a Uint8Array or base64 text'],
    [{ size: 'HUGE' }, 'a value of three.All.Size (SMALL, LARGE, BIG, BELOW)'],
    [{ manyInt32: 1 }, 'must be an array'],
    [{ manyString: ['a', null] }, 'Each value of three.All.manyString must be a string, not null'],
    [{ leaf: new Date() }, 'three.All.leaf must be a plain object, not a Date'],
    [{ textByText: new Map() }, 'must be a plain object, not a Map'],
    [{ leafByNumber: { x: {} } }, 'Each key of three.All.leafByNumber'],
    [{ chosenNumber: 1, chosenText: 'a' }, 'both chosenNumber and chosenText are set'],
    [Promise.resolve({}), 'three.All must be a plain object, not a Promise'],
    [undefined, 'three.All must be a plain object, not undefined'],
  ])('refuses %o, on the wire and in a clone alike', (message, problem) => {
    for (const send of [all.encode, all.objects.clone, all.objects.sizeOf]) {
      expect(() => send(message as never)).toThrow(problem);
    }
  });

  test('takes the other spellings of a value, and clones them as the wire would', () => {
    const message = {
      manyInt64: [5, -5n, '007', '-0', { low: -1, high: -1, unsigned: false }],
      oneFloat: 0.1,
      oneDouble: '-Infinity',
      oneBytes: 'aGk=',
      oneString: 'lone \ud800',
      sizes: ['BIG', 1, 7],
      leaf: null,
      unknownKey: 1,
    };
    const expected = {
      manyInt64: ['5', '-5', '7', '0', '-1'],
      oneFloat: Math.fround(0.1),
      oneDouble: Number.NEGATIVE_INFINITY,
      oneBytes: Buffer.from('hi'),
      oneString: 'lone \ufffd',
      sizes: ['LARGE', 'LARGE', 7],
    };
    expect(all.decode(all.encode(message))).toStrictEqual(expected);
    expect(all.objects.clone(message)).toStrictEqual(expected);
  });

  test('refuses a message that contains itself, or lacks a required field', () => {
    const loop: Record<string, unknown> = {};
    loop.child = loop;
    expect(() => all.encode(loop)).toThrow('nested more than 100 messages deep');
    expect(() => proto.message('two.All').encode({})).toThrow('two.All.id is required');
  });

  test('reads each field once, and fails if bytes shrink before they are copied', () => {
    const texts = ['a', 'abcdef'];
    const changing = {
      get oneString() {
        return texts.shift();
      },
    };
    expect(all.encode(changing)).toEqual(hex('72 01 61'));

    const oneBytes = new Uint8Array(100);
    const reserve = () => structuredClone(oneBytes, { transfer: [oneBytes.buffer] });
    const sink = { bytes: Buffer.alloc(200), offset: 0, reserve };
    expect(() => all.encodeInto({ oneBytes }, sink)).toThrow('The message changed while it was being encoded');
    expect(all.encode({ oneInt32: 1 })).toEqual(hex('18 01'));
  });

  test.each([100, 127, 128, 16_383, 16_384, 300_000, 2 ** 21])('nests messages of about %i bytes', (size) => {
    const leaf = { tags: ['x'.repeat(size - 3), 'é'], label: 'after' };
    const message = { manyFixed32: Array(size >> 4).fill(7), child: { leaf, leaves: [{}, leaf] }, farAway: 1 };
    deepStrictEqual(all.decode(all.encode(message)), message);
  });

  test('packs an Any that is written with @type', () => {
    const codec = proto.message('three.WellKnown');
    expect(codec.decode(codec.encode({ any: { '@type': 'three.All.Leaf', n: 1 } }))).toEqual({
      any: { type_url: 'type.googleapis.com/three.All.Leaf', value: hex('08 01') },
    });
    expect(() => codec.encode({ any: { '@type': 'three.Nope' } })).toThrow('a message type that is loaded');
  });
});

describe('receiving', () => {
  test.each([
    ['18', 'the data ends in the middle of a field'],
    ['72 05 61', 'the data ends in the middle of a field'],
    ['72 ff ff ff ff 0f', 'the data ends in the middle of a field'],
    ['72 80 80 80 80 10', 'larger than 32 bits'],
    ['ea 02 01 08 01', 'the data ends in the middle of a field'],
    ['18 ff ff ff ff ff ff ff ff ff ff 01', 'longer than 10 bytes'],
    ['00 00', 'a field has the number 0'],
    ['0f', 'unknown wire type 7'],
    ['0c', 'ends a group that was not started'],
    ['72 01 ff', 'three.All.oneString is not valid UTF-8'],
    ['0b'.repeat(200), 'nested more than 100 messages deep'],
  ])('refuses %s', (bytes, problem) => {
    expect(() => all.decode(hex(bytes))).toThrow(problem);
  });

  test('passes over unknown fields and wrong wire types, and takes lists in either encoding', () => {
    const bytes = hex('f8 07 01  fb 07 08 01 fc 07  1d 00 00 00 00  b8 01 01  ba 01 02 02 03  a2 02 01 01');
    expect(all.decode(bytes)).toEqual({ manyInt32: [1, 2, 3], unpacked: [-1] });
  });

  test('gives views of the input from decode, which is what borrowing needs', () => {
    const bytes = all.encode({ oneBytes: Buffer.of(1, 2) });
    const { oneBytes } = all.decode(bytes);
    bytes.fill(9);
    expect(oneBytes).toEqual(Buffer.of(9, 9));
  });

  test('fills in the defaults that proto2 declares, exactly', async () => {
    expect((await load()).message('two.All').decode(hex('08 01'))).toMatchObject({
      text: 'say "hi"\né',
      data: Buffer.from('\x01\xff\\abcd', 'latin1'),
      largest: '9223372036854775807',
      negative: -16,
      ratio: Math.fround(0.1),
      limit: Number.NEGATIVE_INFINITY,
      level: 'LOW',
      top: 'HIGH',
      child: null,
    });
  });

  test('with longs: Number, a value that would be rounded is an error', async () => {
    const codec = (await load({ longs: Number })).message('three.All');
    expect(codec.decode(codec.encode({ oneInt64: '9007199254740991' })).oneInt64).toBe(2 ** 53 - 1);
    expect(() => codec.decode(codec.encode({ oneInt64: '9007199254740993' }))).toThrow('longs: String or BigInt');
  });

  test('names that every object inherits are ordinary fields and keys', () => {
    const text = 'syntax = "proto3"; message M { string constructor = 1; map<string, M> to_string = 2; }';
    const codec = parseProto(text, { defaults: false }).message('M');
    const message = JSON.parse('{ "toString": { "__proto__": { "constructor": "x" } } }');
    expect(codec.encode({})).toHaveLength(0);
    expect(JSON.stringify(codec.decode(codec.encode(message)))).toBe(JSON.stringify(message));
    expect(JSON.stringify(codec.objects.clone(message))).toBe(JSON.stringify(message));
  });
});

test('two loads exchange objects only if their types and options are alike', () => {
  const identityOf = (inner: string, options = {}) =>
    parseProto(`syntax = "proto3"; message M { N n = 1; } message N { ${inner} }`, options).message('M').objects
      .identity;
  expect(identityOf('int64 a = 1;')).toBe(identityOf('int64 a = 1;'));
  expect(identityOf('int64 a = 1;')).not.toBe(identityOf('int64 a = 2;'));
  expect(identityOf('int64 a = 1;')).not.toBe(identityOf('int64 a = 1;', { longs: BigInt }));
});

test.each([
  [new ArrayBuffer(2), 'an ArrayBuffer'],
  [new DataView(new ArrayBuffer(2)), 'a DataView'],
  ['CAE=', 'the string "CAE="'],
  [undefined, 'undefined'],
])('decode refuses what is not bytes: %#', (given, kind) => {
  expect(() => all.decode(given)).toThrow(`An encoded three.All must be a Uint8Array, not ${kind}`);
});
