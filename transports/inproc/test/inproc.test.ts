import { AsyncLocalStorage } from 'node:async_hooks';
import { stat } from 'node:fs/promises';
import { createChannel, createClient } from '@switchyard/client';
import { binaryKey, bytesCodec, Code, type Codec, jsonCodec, Metadata, tls } from '@switchyard/core';
import { parseProto } from '@switchyard/protobuf';
import { createRegistry } from '@switchyard/registry';
import { createServer, type HandlerContext } from '@switchyard/server';
import { type InprocMode, inprocTransport } from '@switchyard/transport-inproc';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { collect, nextTurn, serviceOf } from '../../../packages/server/test/support.js';

const SOURCE = 'syntax = "proto3"; message Note { bytes payload = 1; int64 n = 2; repeated string tags = 3; }';
const Note = parseProto(SOURCE).message('Note');
const MODES = ['clone', 'reference', 'serialize'] as const;

/** An echo server and its client. `seen` has each request as the handler got it. */
async function connect(mode: InprocMode, clientCodec: Codec = Note, serverCodec = clientCodec) {
  const registry = createRegistry([inprocTransport({ mode })]);
  const server = createServer({ registry });
  const channel = createChannel('inproc:echo', { registry });
  onTestFinished(async () => void (await Promise.all([channel.close(), server.close()])));
  const seen: unknown[] = [];
  const onCall = vi.fn<(context: HandlerContext) => void>();
  server.addService(serviceOf(serverCodec), {
    unary(request, context) {
      seen.push(request);
      onCall(context);
      return request;
    },
    *down(request) {
      for (;;) yield request;
    },
    bidi: (requests) => requests,
  });
  await server.listen('inproc:echo');
  return { client: createClient(serviceOf(clientCodec), channel), channel, server, seen, onCall };
}

function counting(codec: typeof Note) {
  const spies = {
    encode: vi.fn(codec.encode),
    encodeInto: vi.fn(codec.encodeInto),
    decode: vi.fn(codec.decode),
    decodeCopy: vi.fn(codec.decodeCopy),
  };
  const uses = () => Object.values(spies).reduce((sum, spy) => sum + spy.mock.calls.length, 0);
  return { codec: { ...codec, ...spies }, uses };
}

describe('modes', () => {
  it.each(['clone', 'serialize'] as const)('%s gives what a wire trip would, and shares nothing', async (mode) => {
    const { client, seen } = await connect(mode);
    // The first call waits for its connection, and the second does not.
    for (const index of [0, 1]) {
      const request = { payload: Buffer.of(1), tags: ['a'], unknown: true };
      const replied = client.unary(request);
      request.payload[0] = 2;
      request.tags.push('b');
      const reply = (await replied) as typeof request;
      reply.payload[0] = 3;
      reply.tags.push('c');
      expect(seen[index]).toEqual({ payload: Buffer.of(1), n: '0', tags: ['a'] });
    }
  });

  it('reference hands over the very object, both ways', async () => {
    const { client, channel, seen } = await connect('reference');
    await channel.waitForReady();
    const request = { payload: Buffer.alloc(2 ** 20) };
    expect([(await client.unary(request)) === request, seen[0] === request]).toEqual([true, true]);
  });

  it.each([
    ['clone', 0],
    ['reference', 0],
    ['serialize', 12],
  ] as const)(
    '%s uses the serializer %i times for three echoes, though each side loaded the file itself',
    async (mode, count) => {
      const [near, far] = [counting(Note), counting(parseProto(SOURCE).message('Note'))];
      const { client } = await connect(mode, near.codec, far.codec);
      await client.unary({ n: 1 });
      expect(await collect(client.bidi([{ tags: ['a'] }, { tags: ['b'] }]))).toMatchObject([
        { tags: ['a'] },
        { tags: ['b'] },
      ]);
      expect(near.uses() + far.uses()).toBe(count);
    },
  );

  it.each([
    ['clone', 0],
    ['serialize', 1],
  ] as const)('%s serializes a binary key %i times', async (mode, count) => {
    const serialize = vi.fn((value: string) => Buffer.from(value));
    const key = binaryKey('user-bin', { serialize, parse: String });
    const { client, onCall } = await connect(mode);
    await client.unary({}, { metadata: new Metadata().set(key, 'ann') });
    expect([onCall.mock.calls[0]?.[0].metadata.get(key), serialize.mock.calls.length]).toEqual(['ann', count]);
  });

  it('an unknown one is refused by name', () => {
    expect(() => inprocTransport({ mode: 'copy' as never })).toThrow(/Invalid inproc options: mode: .*"clone"/);
  });
});

describe.each(MODES)('in %s mode', (mode) => {
  it.each([
    [
      'converts otherwise',
      parseProto(SOURCE, { longs: Number }).message('Note'),
      { payload: Buffer.of(), n: 5, tags: [] },
    ],
    [
      'has another definition',
      parseProto('syntax = "proto3"; message Note { int32 count = 2; }').message('Note'),
      { count: 5 },
    ],
    ['takes raw bytes', bytesCodec, Buffer.of(0x10, 5)],
  ])('messages go through bytes to a server that %s', async (_name, codec, expected) => {
    const { client, seen } = await connect(mode, Note, codec);
    expect(await client.unary({ n: '5' })).toEqual({ payload: Buffer.of(), n: '5', tags: [] });
    expect(seen).toEqual([expected]);
  });

  it('a codec that cannot pass objects is served with bytes', async () => {
    const { client } = await connect(mode, jsonCodec());
    expect(await client.unary({ at: new Date(0) })).toEqual({ at: '1970-01-01T00:00:00.000Z' });
  });

  it('limits hold to the byte of the wire size, and a bad message fails its call', async () => {
    const { client } = await connect(mode);
    const note = () => ({ tags: ['é'.repeat(100)] });
    const size = Note.encode(note()).length;
    await client.unary(note(), { maxSendMessageBytes: size, maxReceiveMessageBytes: size });
    for (const limit of [{ maxSendMessageBytes: size - 1 }, { maxReceiveMessageBytes: size - 1 }]) {
      await expect(client.unary(note(), limit)).rejects.toMatchObject({ code: Code.RESOURCE_EXHAUSTED });
    }
    await expect(client.unary({ n: 'many' })).rejects.toMatchObject({ code: Code.INTERNAL });
  });
});

it("a caller's AsyncLocalStorage reaches no handler, and a handler's no caller", async () => {
  const storage = new AsyncLocalStorage<string>();
  onTestFinished(() => storage.disable());
  const { client, onCall } = await storage.run('listener', () => connect('clone'));
  const inHandlers: unknown[] = [];
  onCall.mockImplementation(() => inHandlers.push(storage.getStore()));
  const call = (name: string) => storage.run(name, () => client.unary({}).then(() => storage.getStore()));
  expect([await call('first'), await call('second')]).toEqual(['first', 'second']);
  onCall.mockImplementation(() => storage.enterWith('handler'));
  expect([await call('third'), inHandlers]).toEqual(['third', [undefined, undefined]]);
});

describe('a busy loop lets timers and I/O run', () => {
  /** Far more rounds than any machine fits into the wait, so that starvation fails the test and does not hang it. */
  const MAX_ROUNDS = 1_000_000;
  async function expectToYield(round: () => Promise<unknown>) {
    let pending = 2;
    setTimeout(() => pending--, 1);
    void stat('.').then(() => pending--);
    for (let rounds = 0; pending > 0 && rounds < MAX_ROUNDS; rounds++) await round();
    expect(pending).toBe(0);
  }

  it('when it makes calls', async () => {
    const { client } = await connect('reference');
    await expectToYield(() => client.unary({}));
  });

  it('when it reads an endless stream', async () => {
    const replies = (await connect('reference')).client.down({})[Symbol.asyncIterator]();
    await expectToYield(() => replies.next());
  });

  it('after a fake clock, under which calls still work, has run far ahead', async () => {
    const { client } = await connect('reference');
    vi.useFakeTimers();
    vi.advanceTimersByTime(3_600_000 + performance.now());
    for (let i = 0; i < 500; i++) await client.unary({});
    vi.useRealTimers();
    await nextTurn();
    await expectToYield(() => client.unary({}));
  });
});

it('says what to do about a name that is taken or unserved, and about tls()', async () => {
  const { server } = await connect('clone');
  await expect(server.listen('inproc:echo')).rejects.toMatchObject({ code: 'EADDRINUSE' });
  await expect(server.listen('inproc:other', { credentials: tls() })).rejects.toThrow(/use local\(\)/);
  using channel = createChannel('inproc:nobody', { registry: createRegistry([inprocTransport()]) });
  await expect(createClient(serviceOf(Note), channel).unary({})).rejects.toThrow(/nothing listens on inproc:nobody/);
});
