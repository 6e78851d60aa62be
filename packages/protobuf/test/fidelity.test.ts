// No value is invented or lost.
import { deepStrictEqual } from 'node:assert';
import { parseProto } from '@switchyard/protobuf';
import { describe, expect, test } from 'vitest';

const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const codecOf = (text: string, options = {}) => parseProto(text, options).message('M');
const proto3 = (text: string, options = {}) => codecOf(`syntax = "proto3"; ${text}`, options);

describe.each([
  ['the wire', (codec, message) => codec.decode(codec.encode(message))],
  ['a clone', (codec, message) => codec.objects.clone(message)],
])('through %s', (_, pass) => {
  test.each([
    ['syntax = "proto2";', 'optional'],
    ['edition = "2023";', ''],
  ])('presence survives in %s', (syntax, label) => {
    const fields = ['string name = 1', 'int32 limit = 2', 'int32 tries = 3 [default = 7]', 'bytes data = 4'];
    const codec = codecOf(`${syntax} message M { ${fields.map((field) => `${label} ${field};`).join('')} }`);
    const received = pass(codec, pass(codec, { name: 'a' }));
    expect([received.limit, received.tries, received.data]).toEqual([0, 7, Buffer.alloc(0)]);
    expect(Object.keys(received)).toEqual(['name']);
    expect(codec.encode(received)).toEqual(hex('0a 01 61'));

    Object.assign(received, { limit: 0, data: Buffer.alloc(0) });
    expect(codec.encode(pass(codec, received))).toEqual(hex('0a 01 61 10 00 22 00'));
  });

  test('the getters of a class are fields', () => {
    class Limited {
      get limit() {
        return 0;
      }
    }
    const codec = codecOf('syntax = "proto2"; message M { optional int32 limit = 1; }');
    expect(Object.keys(pass(codec, new Limited()))).toEqual(['limit']);
  });

  test('unknown fields are unseen, and are sent on', () => {
    const older = proto3('message M { int32 a = 1; M child = 2; }');
    const newer = proto3('message M { int32 a = 1; M child = 2; string b = 3; repeated fixed32 c = 4; }');
    const bytes = Buffer.concat([newer.encode({ a: 1, child: { b: 'x' }, b: 'y', c: [5] }), hex('2b 08 01 2c')]);
    const received = pass(older, older.decode(bytes));
    deepStrictEqual(received, { a: 1, child: { a: 0, child: null } });
    expect(JSON.stringify(received)).toBe('{"a":1,"child":{"a":0,"child":null}}');
    expect(older.encode(received)).toEqual(bytes);
    expect(pass(newer, received)).toMatchObject({ b: 'y', child: { b: 'x' } });
  });

  test("a closed enum's undeclared numbers join the unknown fields", () => {
    const codec = codecOf(`syntax = "proto2"; enum E { Z = 0; A = 1; B = 2; }
      message M { optional E e = 1; repeated E list = 2; map<int32, E> map = 3; oneof o { E x = 4; bool y = 5; } }`);
    const received = pass(codec, codec.decode(hex('08 02 08 63  12 03 01 63 02  1a 04 08 01 10 63  28 01 20 63')));
    expect({ ...received }).toEqual({ e: 'B', list: ['A', 'B'], map: {}, y: true, o: 'y' });
    expect(codec.encode(received)).toEqual(hex('08 02 10 01 10 02 28 01  08 63 10 63 1a 04 08 01 10 63 20 63'));

    const sent = pass(codec, { e: 99 });
    expect([sent.e, Object.hasOwn(sent, 'e'), codec.encode(sent)]).toEqual(['Z', false, hex('08 63')]);
  });

  test("a field's declared and JSON names are taken, unless they are another's", () => {
    const text = 'message M { string user_id = 1 [json_name = "uid"]; int32 a = 2 [json_name = "userId"]; }';
    for (const message of [{ user_id: 'x' }, { uid: 'x' }, { userId: 'x', user_id: 'y' }]) {
      expect(pass(proto3(text), message)).toEqual({ userId: 'x', a: 0 });
    }
    expect(pass(proto3('message M { int32 a_b = 1; }', { keepCase: true }), { aB: 1 })).toEqual({ a_b: 1 });
  });

  const imports = ['any', 'struct', 'timestamp'].map((name) => `import "google/protobuf/${name}.proto";`).join('');
  const text = `${imports} message M {
    google.protobuf.Any any = 1; google.protobuf.Struct struct = 2; repeated google.protobuf.Timestamp times = 3;
    oneof pay_by { string card = 4; } optional int32 user_id = 5; M child = 6; }`;

  test('well-known types take their other spellings', () => {
    const times = [new Date(1500), new Date(-1)];
    expect(pass(proto3(text), { any: { typeUrl: 'a/b' }, times, payBy: { case: undefined } })).toMatchObject({
      any: { type_url: 'a/b' },
      times: [
        { seconds: '1', nanos: 500_000_000 },
        { seconds: '-1', nanos: 999_000_000 },
      ],
    });
  });

  test.each([
    [{ struct: { colour: 'teal' } }, 'M.struct has no field named "colour": convert plain data with toStruct()'],
    [{ struct: { fields: { a: { b: 1 } } } }, 'Each value of google.protobuf.Struct.fields has no field named "b"'],
    [{ any: { sku: 'a' } }, 'M.any has no field named "sku": make an Any with packAny()'],
    [{ payBy: { case: 'card', value: 'x' } }, 'M.payBy must be left out (it is a oneof: set one of card in its place)'],
    [{ pay_by: 'x' }, 'M.payBy must be left out'],
    [{ times: [new Date(Number.NaN)] }, 'Each value of M.times must be a valid date'],
  ])('%o would be lost, and is refused by name', (message, problem) => {
    expect(() => pass(proto3(text), message)).toThrow(problem);
  });

  test('strict refuses every unknown key, and takes whatever was received', () => {
    const codec = proto3(text, { strict: true });
    expect(() => pass(codec, { child: { crad: 'x' } })).toThrow('M.child has no field named "crad": it takes any,');
    expect(() => pass(codec, { userId: 1, user_id: 2 })).toThrow('M.userId is given twice');
    const received = pass(codec, { card: 'x', user_id: 0, times: [new Date(0)], any: { '@type': 'M' } });
    expect(pass(codec, received)).toEqual(received);
  });

  test('an Any that contains itself is refused', () => {
    const any: Record<string, unknown> = { '@type': 'M' };
    any.any = any;
    expect(() => pass(proto3(text), { any })).toThrow('nested more than 100 messages deep');
  });
});

test('a message that comes in many parts keeps the unknown fields of them all', () => {
  const codec = proto3('message M { M child = 1; }');
  const { child } = codec.decode(hex('0a 02 10 01'.repeat(50_000)));
  expect(codec.encode(child).equals(hex('10 01'.repeat(50_000)))).toBe(true);
});

test('text of every short length is read whole, wherever a character outside ASCII stands in it', () => {
  const codec = proto3('message M { repeated string texts = 1; }');
  const ascii = Array.from({ length: 51 }, (_, length) =>
    String.fromCharCode(...Array.from({ length }, (_, at) => 48 + at)),
  );
  const texts = ascii.flatMap((text) => [text, ...Array.from(text, (character) => text.replace(character, 'é'))]);
  expect(codec.decode(codec.encode({ texts }))).toEqual({ texts });
});
