import { deepStrictEqual, notStrictEqual, strictEqual } from 'node:assert';
import { fromJson } from '@bufbuild/protobuf';
import { createChannel, createClient, createDefaultRegistry, createServer } from '@switchyard/grpc';
import { fromProtobufEs } from '@switchyard/protobuf';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { messageOf, toCanonicalJson } from './support/arbitraries.js';
import { compileWithBuf } from './support/tools.js';

const registry = await compileWithBuf();
const serviceOf = (name: string) => fromProtobufEs(registry.getService(name));

function outcomeOf(step: () => unknown) {
  try {
    return step();
  } catch (error) {
    return error.message;
  }
}

test.each(['three', 'two', 'modern'])('the clone and the size of a %s.All are those of a wire trip', async (name) => {
  const { objects, encode, decode } = (await serviceOf(`${name}.Mirror`)).methods.reflect.requestCodec;
  const type = registry.getMessage(`${name}.All`);
  const property = fc.property(messageOf(type), (fields) => {
    const message = fromJson(type, toCanonicalJson(type, fields));
    deepStrictEqual(objects.clone(message), decode(encode(message)));
    strictEqual(objects.sizeOf(message), encode(message).length);
  });
  fc.assert(property, { seed: 20261224, numRuns: Number(process.env.PROPERTY_RUNS ?? 60) });
});

test('so are those of unusual and wrong values', async () => {
  const { objects, encode, decode } = (await serviceOf('three.Mirror')).methods.reflect.requestCodec;
  const values = [
    1.5,
    -1,
    -0,
    1e39,
    2n ** 64n,
    5n,
    '7',
    '\ud800',
    '\ufeffa',
    true,
    null,
    [],
    [undefined],
    { 1: 1 },
    { '01': {} },
  ];
  const messages = registry
    .getMessage('three.All')
    .fields.flatMap(({ localName }) => values.map((each) => ({ [localName]: each })));
  for (const message of [...messages, decode(Buffer.of(0xb8, 0x3e, 1))]) {
    expect([message, outcomeOf(() => objects.clone(message))]).toEqual([
      message,
      outcomeOf(() => decode(encode(message))),
    ]);
  }
});

test.each(['clone', 'reference'])('over inproc: in %s mode, whole messages arrive unserialized', async (mode) => {
  const [served, called] = [await serviceOf('demo.Echo'), await serviceOf('demo.Echo')];
  const codecs = [served, called].flatMap(({ methods }) => [methods.unary.requestCodec, methods.unary.responseCodec]);
  const decoders = codecs.map((codec) => vi.spyOn(codec, 'decode'));
  const payload = Uint8Array.of(1);
  const server = createServer();
  onTestFinished(() => server.shutdown());
  server.addService(served, {
    unary(question) {
      if (mode === 'clone') notStrictEqual(question.payload, payload);
      return { text: `${question.$typeName} ${question.bigId} ${question.payload}` };
    },
  });
  await server.listen('inproc:es');
  const channel = createChannel('inproc:es', { registry: createDefaultRegistry({ inproc: { mode } }) });
  onTestFinished(() => channel.shutdown());
  for (const _ of ['while connecting', 'when connected']) {
    const answer = await createClient(called, channel).unary({ payload });
    expect(answer).toMatchObject({ $typeName: 'demo.Answer', text: 'demo.Question 0 1', count: 0 });
  }
  for (const decode of decoders) expect(decode).not.toHaveBeenCalled();
});
