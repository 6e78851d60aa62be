import { bytesCodec, Code, type Codec } from '@switchyard/core';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { BlockAllocator } from '../src/rings/blocks.js';
import { NO_ROOM } from '../src/rings/ring.js';
import { loadLibc } from '../src/system/libc.js';
import { Mapping } from '../src/system/mapping.js';
import { countMappings } from './support/ends.js';
import { connect, eventually, failure, forbidLeaks, HELLO, serve } from './support/fixtures.js';
import { Raw } from './support/service.js';
import { noise, TIGHT } from './support/traffic.js';

forbidLeaks();

const LARGE = 50_000;
const BORROW = { borrowMessages: true };

function isShared(bytes: Uint8Array): boolean {
  return bytes.buffer.byteLength === 4096 + 2 * (TIGHT.ringBytes + TIGHT.areaBytes);
}

async function echoing() {
  const { address } = await serve({ shm: TIGHT, handlers: { bidi: (requests) => requests } });
  return connect(address);
}

async function borrowReply({ channel }: ReturnType<typeof connect>, message: Buffer) {
  const call = channel.openCall(Raw.methods.bidi, BORROW);
  onTestFinished(() => call[Symbol.dispose]());
  await call.write(message);
  return { call, reply: (await call.read()) as Buffer };
}

test('messages that either side keeps do not change as rings, areas and pools are reused', async () => {
  const requests: Buffer[] = [];
  const replies: Buffer[] = [];
  const { address } = await serve({
    shm: TIGHT,
    handlers: { echo: (request) => requests[requests.push(request) - 1] },
  });
  const { channel, client } = connect(address);
  const sizes = [0, 1, 100, 4096, 4097, 16_383, 16_384, LARGE, 131_072, 131_073];
  const sent = Array.from({ length: 60 }, (_, i) => noise(sizes[i % sizes.length], i));
  for (const message of sent) replies.push(await client.echo(message));
  await channel.shutdown();
  await eventually(() => expect(countMappings()).toBe(0));
  expect(sent.filter((message, i) => message.equals(requests[i]) && message.equals(replies[i]))).toHaveLength(60);
});

/** A call that has had a reply. Until then a channel encodes requests into memory of its own, to be able to retry. */
async function callWith({ channel }: ReturnType<typeof connect>, overrides: Partial<Codec<Buffer>>) {
  const codec = { ...bytesCodec } as Codec<Buffer>;
  const call = channel.openCall({ ...Raw.methods.bidi, requestCodec: codec, responseCodec: codec });
  await call.write(HELLO);
  await call.read();
  Object.assign(codec, overrides);
  return call;
}

test('messages are encoded straight into shared memory, and decoded from private memory', async () => {
  const seen: string[] = [];
  const call = await callWith(await echoing(), {
    encodeInto(message, sink) {
      sink.reserve(message.length);
      seen.push(isShared(sink.bytes) ? 'into shared' : 'into private');
      return message.copy(sink.bytes, sink.offset);
    },
    decode(bytes) {
      seen.push(isShared(bytes) ? 'from shared' : 'from private');
      return Buffer.from(bytes);
    },
    decodeCopy(bytes, start, end) {
      seen.push(isShared(bytes) ? 'from shared' : 'from private');
      return Buffer.from(bytes.subarray(start, end));
    },
  });
  for (const size of [100, LARGE]) {
    await call.write(noise(size));
    expect((await call.read())?.equals(noise(size))).toBe(true);
    expect(seen.splice(0)).toEqual(['into shared', 'from private']);
  }
});

test('an encoder that fails halfway sends nothing, and gives its room back', async () => {
  const requests: Buffer[] = [];
  const { address } = await serve({
    shm: TIGHT,
    handlers: {
      async *bidi(stream) {
        for await (const request of stream) yield requests[requests.push(request) - 1];
      },
    },
  });
  const ends = connect(address);
  const places: boolean[] = [];
  const sizes = [4000, 4000, 4000, 4000, 4000, LARGE, LARGE, LARGE, LARGE];
  for (const size of sizes) {
    const call = await callWith(ends, {
      encodeInto(message, sink) {
        sink.reserve(message.length);
        places.push(isShared(sink.bytes));
        sink.bytes.fill(0xff, sink.offset, sink.offset + message.length / 2);
        throw new Error('halfway');
      },
    });
    await expect(call.write(noise(size)).then(() => call.read())).rejects.toThrow(/halfway/);
  }
  expect(await ends.client.echo(HELLO)).toEqual(HELLO);
  expect(requests).toEqual(sizes.map(() => HELLO));
  expect(places).toEqual(sizes.map(() => true));
});

test('an encoder may itself make a call on the same connection', async () => {
  const ends = await echoing();
  let inner: Promise<Buffer> | undefined;
  const call = await callWith(ends, {
    encodeInto(message, sink) {
      sink.reserve(message.length);
      inner = ends.client.echo(HELLO);
      return message.copy(sink.bytes, sink.offset);
    },
  });
  await call.write(noise(300));
  expect([await call.read(), await inner]).toEqual([noise(300), HELLO]);
});

describe('a borrowed message', () => {
  test('that is held cannot hold up other calls, even if the whole area is lent', async () => {
    const ends = await echoing();
    const held = [await borrowReply(ends, noise(65_536, 1)), await borrowReply(ends, noise(65_536, 2))];
    expect(held.map(({ reply }) => isShared(reply))).toEqual([true, true]);
    for (let i = 0; i < 10; i++) expect((await ends.client.echo(noise(LARGE, i))).equals(noise(LARGE, i))).toBe(true);
    expect(held.map(({ reply }, i) => reply.equals(noise(65_536, i + 1)))).toEqual([true, true]);

    held[0].call[Symbol.dispose]();
    expect(isShared((await borrowReply(ends, noise(LARGE))).reply)).toBe(true);
  });

  test('outlives its connection, and is empty once it has been given back and unmapped', async () => {
    const { server, address } = await serve({ shm: TIGHT, handlers: { bidi: (requests) => requests } });
    const { call, reply } = await borrowReply(connect(address), noise(LARGE));
    await server.close();
    await eventually(() => expect(countMappings()).toBe(1));
    expect(reply.equals(noise(LARGE))).toBe(true);
    call[Symbol.dispose]();
    await eventually(() => expect(countMappings()).toBe(0));
    expect([reply.length, reply[0]]).toEqual([0, undefined]);
  });

  test('from another user is a private copy', async () => {
    const geteuid = vi.spyOn(process, 'geteuid').mockReturnValue((process.geteuid?.() as number) + 1);
    onTestFinished(() => geteuid.mockRestore());
    const shm = { ...TIGHT, allowedClientUids: 'any', allowedServerUids: 'any' } as const;
    const { address } = await serve({ shm, handlers: { bidi: (requests) => requests } });
    const { reply } = await borrowReply(connect(address, { shm }), noise(LARGE));
    expect([isShared(reply), reply.equals(noise(LARGE))]).toEqual([false, true]);
  });
});

test('replies that nobody has read do not keep a closed connection mapped', async () => {
  const { server, address } = await serve({ handlers: { bidi: () => [HELLO, noise(LARGE, 1), noise(LARGE, 2)] } });
  const call = connect(address).channel.openCall(Raw.methods.bidi);
  await call.read();
  await server.shutdown();
  await eventually(() => expect(countMappings()).toBe(0));
  for (const offset of [1, 2]) expect((await call.read())?.equals(noise(LARGE, offset))).toBe(true);
  expect(await call.read()).toBeUndefined();
});

test.each(['failed', 'unsupported'] as const)(
  'large messages go through the ring if taking pages is %s',
  async (outcome) => {
    const ends = await echoing();
    await ends.channel.waitForReady();
    const populate = vi.spyOn(Mapping.prototype, 'populate').mockReturnValue(outcome);
    onTestFinished(() => populate.mockRestore());
    const { reply } = await borrowReply(ends, noise(LARGE));
    expect([isShared(reply), reply.equals(noise(LARGE))]).toEqual([false, true]);
  },
);

test('metadata larger than the ring arrives, and over the limit fails its call alone', async () => {
  const { address } = await serve({
    shm: { ringBytes: 4096 },
    handlers: {
      echo(request, { metadata, headers, trailers }) {
        headers.merge(metadata);
        trailers.merge(metadata);
        return request;
      },
    },
  });
  const { client } = connect(address);
  const values: unknown[] = [];
  const keep = (metadata) => values.push(metadata.get('big-bin'));
  await client.echo(HELLO, { metadata: { 'big-bin': noise(5000) }, onHeaders: keep, onTrailers: keep });
  expect(values).toEqual([noise(5000), noise(5000)]);
  for (const size of [9000, 2_000_000]) {
    const call = client.echo(HELLO, { metadata: { big: 'x'.repeat(size) } });
    await expect(call).rejects.toMatchObject(failure(Code.RESOURCE_EXHAUSTED, /maxMetadataBytes/));
  }
  expect(await client.echo(HELLO)).toEqual(HELLO);
});

test('a client with more methods than the table of routes holds can call them all', async () => {
  const { channel, client } = await echoing();
  const paths = Array.from({ length: 1030 }, (_, i) => `/test.Raw/M${i}`);
  const errors = await Promise.all(
    paths.map((path) =>
      channel
        .openCall({ ...Raw.methods.bidi, path })
        .read()
        .catch((error) => error),
    ),
  );
  expect(
    errors.filter(({ code, statusMessage }, i) => code === Code.UNIMPLEMENTED && statusMessage.includes(`M${i}`)),
  ).toHaveLength(1030);
  expect(await client.echo(HELLO)).toEqual(HELLO);
});

test('blocks never overlap, and the area is whole again when all are back', () => {
  const size = 4096;
  const step = fc.record({ length: fc.integer({ min: 1, max: 1500 }), free: fc.option(fc.nat(), { freq: 2 }) });
  const property = fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
    const blocks = new BlockAllocator({ size, populate: () => 'done' });
    const held: { start: number; end: number }[] = [];
    for (const { length, free } of steps) {
      if (free !== null && held.length > 0) blocks.free(held.splice(free % held.length, 1)[0].start);
      const start = blocks.allocate(length);
      if (start === NO_ROOM) continue;
      const end = start + length;
      if (end > size || held.some((other) => start < other.end && other.start < end)) return false;
      held.push({ start, end });
    }
    for (const { start } of held) blocks.free(start);
    return blocks.allocate(size) === 0;
  });
  fc.assert(property, { seed: 1 });
});

test('nothing stays mapped where the runtime forbids views of foreign memory', async () => {
  const { address } = await serve({ shm: TIGHT, handlers: {} });
  const before = countMappings();
  const view = vi.spyOn(loadLibc(), 'view').mockImplementation(() => {
    throw new Error('External buffers are not allowed');
  });
  onTestFinished(() => view.mockRestore());
  await expect(connect(address).client.echo(HELLO)).rejects.toMatchObject(
    failure(Code.UNAVAILABLE, /External buffers/),
  );
  expect(countMappings()).toBe(before);
});
