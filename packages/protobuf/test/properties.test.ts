import { deepStrictEqual, ok, strictEqual } from 'node:assert';
import {
  type DescMessage,
  fromBinary,
  fromJson,
  isFieldSet,
  toJson as theirToJson,
  toBinary,
} from '@bufbuild/protobuf';
import { BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import { FeatureSet_FieldPresence as Presence } from '@bufbuild/protobuf/wkt';
import { loadSync, type MessageTypeDefinition } from '@grpc/proto-loader';
import { type ConversionOptions, loadProto } from '@switchyard/protobuf';
import { toJson } from '@switchyard/protobuf/json';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { messageOf, toCanonicalJson } from './support/arbitraries.js';
import { importGenerated } from './support/generated.js';
import { compileWithBuf, PROTOS } from './support/tools.js';

fc.configureGlobal({ seed: 20261221, endOnFailure: true, numRuns: Number(process.env.PROPERTY_RUNS ?? 60) });

const FILES = ['proto3.proto', 'proto2.proto', 'edition.proto'];
const registry = await compileWithBuf();

async function codecOf(name: string, options?: ConversionOptions) {
  return (await loadProto(FILES, { includeDirs: [PROTOS], ...options })).message(name);
}

const generated = await importGenerated(FILES);
const generatedSparse = await importGenerated(FILES, {
  defaults: false,
  oneofs: false,
  longs: 'BigInt',
  enums: 'Number',
});
const SPARSE = { defaults: false, oneofs: false, longs: BigInt, enums: Number };

/** Fields of each wire type, with numbers that no test message declares. */
const unknownFields = fc
  .array(fc.tuple(fc.integer({ min: 300, max: 900 }), fc.nat(4), fc.uint8Array({ minLength: 8, maxLength: 8 })))
  .map((fields) => {
    const writer = new BinaryWriter();
    for (const [number, kind, bytes] of fields) {
      if (kind === 0) writer.tag(number, WireType.Varint).int32(bytes[0] - 128);
      else if (kind === 1) writer.tag(number, WireType.Bit64).raw(bytes);
      else if (kind === 2) writer.tag(number, WireType.LengthDelimited).bytes(bytes);
      else if (kind === 3) writer.tag(number, WireType.Bit32).raw(bytes.subarray(4));
      else writer.tag(number, WireType.StartGroup).tag(1, WireType.Bit64).raw(bytes).tag(number, WireType.EndGroup);
    }
    return writer.finish();
  });

function objectsIn(value: unknown): object[] {
  if (typeof value !== 'object' || value === null) return [];
  if (value instanceof Uint8Array) return value.length === 0 ? [] : [value];
  return [value, ...Object.values(value).flatMap(objectsIn)];
}

describe.each(['three.All', 'two.All', 'modern.All'])('%s', async (name) => {
  const type = registry.getMessage(name) as DescMessage;
  const messages = messageOf(type);
  const codec = await codecOf(name);
  const sparse = await codecOf(name, { defaults: false });

  test('encodes to the bytes that protobuf-es does, and loses nothing in decoding them', () => {
    fc.assert(
      fc.property(messages, (message) => {
        const expected = Buffer.from(toBinary(type, fromJson(type, toCanonicalJson(type, message))));
        strictEqual(codec.encode(message).toString('hex'), expected.toString('hex'));
        deepStrictEqual(sparse.encode(sparse.decode(expected)), expected);
      }),
    );
  });

  test('gives the JSON that protobuf-es does, whatever unknown fields it has', () => {
    fc.assert(
      fc.property(messages, unknownFields, (message, unknown) => {
        const bytes = codec.encode(message);
        const received = codec.decode(Buffer.concat([unknown, bytes]));
        deepStrictEqual(toJson(codec, received), theirToJson(type, fromBinary(type, bytes), { registry }));
      }),
    );
  });

  test.each<ConversionOptions>([{}, SPARSE])(
    'a clone equals a wire trip and shares nothing with its original, with %o',
    async (options) => {
      const { objects, encode, decode } = await codecOf(name, options);
      fc.assert(
        fc.property(messages, (message) => {
          const clone = objects.clone(message);
          deepStrictEqual(clone, decode(encode(message)));
          deepStrictEqual(objects.clone(clone), decode(encode(clone)));
          const originals = new Set(objectsIn(message));
          ok(objectsIn(clone).every((each) => !originals.has(each)));
        }),
      );
    },
  );

  test.each([
    [{}, generated],
    [SPARSE, generatedSparse],
  ])(
    'generated, compiled and protobuf-es agree on bytes, presence and unknown fields, with %o',
    async (options, modules) => {
      const compiled = await codecOf(name, options);
      const { All } = modules.find((each) => each.All.typeName === name);
      const tracked = type.fields.filter((field) => field.presence !== Presence.IMPLICIT && !field.message);
      strictEqual(All.objects.identity, compiled.objects.identity);
      fc.assert(
        fc.property(messages, unknownFields, (message, unknown) => {
          deepStrictEqual(All.encode(message), compiled.encode(message));
          const bytes = Buffer.concat([unknown, All.encode(message)]);
          const theirs = fromBinary(type, bytes);
          const expected = Buffer.from(toBinary(type, theirs));
          const decoded = compiled.decode(bytes);
          for (const received of [
            decoded,
            All.decode(bytes),
            All.objects.clone(decoded),
            All.objects.clone(All.decode(bytes)),
          ]) {
            expect(received).toEqual(decoded);
            deepStrictEqual([All.encode(received), compiled.encode(received)], [expected, expected]);
            for (const field of tracked)
              strictEqual(Object.hasOwn(received, field.localName), isFieldSet(theirs, field));
          }
        }),
      );
    },
  );

  test('fills exactly the room that it reserves, and keeps no view of memory that is reused', () => {
    fc.assert(
      fc.property(messages, (message) => {
        const expected = codec.encode(message);
        const margin = Buffer.alloc(8, 0xee);
        const bytes = Buffer.alloc(expected.length + 16, 0xee);
        const reserved: number[] = [];
        const size = codec.encodeInto(message, { bytes, offset: 8, reserve: (room) => reserved.push(room) });
        deepStrictEqual([size, codec.objects.sizeOf(message), ...reserved], Array(3).fill(expected.length));
        deepStrictEqual(bytes, Buffer.concat([margin, expected, margin]));

        const received = codec.decodeCopy(bytes, 8, 8 + size);
        bytes.fill(0);
        deepStrictEqual(received, codec.decode(expected));
      }),
    );
  });

  test('merges two joined messages as protobuf-es does', () => {
    fc.assert(
      fc.property(messages, messages, (first, second) => {
        const joined = Buffer.concat([sparse.encode(first), sparse.encode(second)]);
        deepStrictEqual(sparse.decode(joined), sparse.decode(toBinary(type, fromBinary(type, joined))));
      }),
    );
  });

  test('damaged bytes give a decoding error or a valid message, whatever lies around them', () => {
    const outcomeOf = (decode: () => Record<string, unknown>) => {
      try {
        return decode();
      } catch (error) {
        ok((error as Error).message.startsWith(`Cannot decode ${name}: `));
        return undefined;
      }
    };
    const seen = new Set<boolean>();
    const damages = fc.array(fc.tuple(fc.nat(), fc.nat(255), fc.boolean()), { minLength: 8, maxLength: 8 });
    fc.assert(
      fc.property(messages, damages, (message, damage) => {
        const whole = sparse.encode(message);
        for (const [place, byte, cuts] of damage) {
          const bytes = Buffer.from(whole);
          const end = cuts ? place % (bytes.length + 1) : bytes.length;
          if (!cuts) bytes[place % bytes.length] = byte;
          const alone = outcomeOf(() => sparse.decode(Buffer.from(bytes.subarray(0, end))));
          deepStrictEqual(
            outcomeOf(() => sparse.decodeCopy(bytes, 0, end)),
            alone,
          );
          if (alone !== undefined) deepStrictEqual(sparse.decode(sparse.encode(alone)), alone);
          seen.add(alone === undefined);
        }
      }),
    );
    expect(seen.size).toBe(2);
  });
});

test.each([
  { longs: String, enums: String, defaults: true, oneofs: true },
  { longs: String, enums: Number, defaults: false, oneofs: false },
])('receives the objects that proto-loader gives, with %o', async (options) => {
  const codec = await codecOf('three.All', options);
  const theirs = loadSync('proto3.proto', { ...options, includeDirs: [PROTOS] })['three.All'];
  // proto-loader gives 64-bit map keys as eight raw bytes.
  const withoutLongKeys = ({ longByLong: _, floatByLong: __, child, ...rest }: Record<string, unknown>): object => ({
    ...rest,
    child: child && withoutLongKeys(child as Record<string, unknown>),
  });
  fc.assert(
    fc.property(messageOf(registry.getMessage('three.All') as DescMessage), (message) => {
      const bytes = codec.encode({ ...withoutLongKeys(message) });
      deepStrictEqual(codec.decode(bytes), (theirs as MessageTypeDefinition<object, object>).deserialize(bytes));
    }),
  );
});
