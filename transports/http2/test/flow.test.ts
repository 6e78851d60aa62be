import { Duplex, duplexPair } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { brotliCompressSync, brotliDecompressSync } from 'node:zlib';
import { Code } from '@switchyard/core';
import { createDuplexTransport } from '@switchyard/transport-http2';
import { describe, expect, test, vi } from 'vitest';
import { WindowTuner } from '../src/h2/window-tuner.js';
import { collect, dial, Echo, expectFourShapes, pattern, serve } from './harness.js';

const KIB = 1024;
const MIB = KIB * KIB;
/** A side that writes nothing for this many turns of the event loop has sent all that it may. */
const QUIET_TURNS = 10;

/** A transport whose bytes cross in rounds, as over a long path. `rounds` has the size of each one to the client. */
function slowTransport(http2) {
  vi.useFakeTimers({ toFake: ['performance'] });
  const rounds = [];
  let accept = (link) => link.destroy();
  const end = (other, onRound) => {
    const held = [];
    const deliver = async () => {
      for (let count = 0; count < held.length; ) {
        count = held.length;
        for (let turn = 0; turn < QUIET_TURNS; turn++) await nextTurn();
      }
      if (vi.isFakeTimers()) vi.advanceTimersByTime(15);
      const bytes = Buffer.concat(held.splice(0));
      onRound?.(bytes.length);
      other().push(bytes);
    };
    return new Duplex({
      read() {},
      write(chunk, _, done) {
        if (held.push(chunk) === 1) void deliver();
        done();
      },
    });
  };
  const transport = createDuplexTransport({
    type: 'slow',
    isLocal: true,
    http2,
    dial() {
      const near = end(() => far);
      const far = end(
        () => near,
        (size) => rounds.push(size),
      );
      accept(far);
      return near;
    },
    listen(_, onLink) {
      accept = onLink;
      return { close() {} };
    },
  });
  return { transport, rounds };
}

async function largestRound(http2, count) {
  const { transport, rounds } = slowTransport(http2);
  const { address } = await serve({ address: 'slow:a', transport });
  const notes = await collect(dial(address, { transport }).client.down({ payload: pattern(8 * KIB), n: count }));
  expect(notes).toHaveLength(count);
  return Math.max(...rounds);
}

describe('windows', () => {
  test('grow on a long path, up to their limit', async () => {
    const largest = await largestRound({ streamWindowBytes: 64 * KIB, maxWindowBytes: 256 * KIB }, 200);
    expect(largest).toBeGreaterThan(96 * KIB);
    expect(largest).toBeLessThan(260 * KIB);
  });

  test('stay as they were configured', async () => {
    expect(await largestRound({ streamWindowBytes: 64 * KIB }, 50)).toBeLessThan(66 * KIB);
  });

  test('are not probed by light traffic, or grown by a round trip that did not fill them', () => {
    const tuner = new WindowTuner(MIB, 16 * MIB);
    expect(tuner.count(100 * KIB, 0)).toBe(false);
    expect(tuner.count(200 * KIB, 0)).toBe(true);
    expect([tuner.answered(50), tuner.window]).toEqual([false, MIB]);
    tuner.count(MIB, 50);
    expect([tuner.answered(100), tuner.window]).toEqual([true, 2 * MIB]);
  });

  test('a small call overtakes a large upload on the same connection', async () => {
    const order = [];
    const unary = async ({ n }) => ({ n: order.push(n) });
    const { address } = await serve({
      handlers: { unary },
      http2: { streamWindowBytes: 4 * MIB, connectionWindowBytes: 64 * KIB },
    });
    const { client } = dial(address);
    await client.unary({ n: 0 });
    await Promise.all([
      client.unary({ n: 1, payload: Buffer.alloc(3 * MIB) }),
      client.unary({ n: 2, payload: pattern(20 * KIB) }),
    ]);
    expect(order).toEqual([0, 2, 1]);
  });

  test('a message too large for the pool crosses intact', async () => {
    const limits = { maxReceiveMessageBytes: 20 * MIB };
    const payload = Buffer.alloc(17 * MIB, pattern(100_003));
    const { client } = dial((await serve(limits)).address, limits);
    expect(payload.equals((await client.unary({ payload })).payload)).toBe(true);
  });
});

test('calls move to a new connection when stream ids run out, and each runs once', async () => {
  const peers = [];
  const unary = async (_, { peer }) => ({ n: peers.push(peer.address) });
  const { client } = dial((await serve({ handlers: { unary } })).address, { http2: { firstStreamId: 2 ** 31 - 7 } });
  await Promise.all(Array.from({ length: 10 }, () => client.unary({})));
  expect([peers.length, new Set(peers).size]).toEqual([10, 3]);
});

describe('compression', () => {
  const brotli = {
    name: 'br',
    compress: (bytes) => brotliCompressSync(bytes, { params: { 1: 1 } }),
    decompress: (bytes) => brotliDecompressSync(bytes),
  };

  /** Counts the bytes that each side writes. */
  async function connectCounting(serverHttp2, clientHttp2, serverOptions) {
    const written = { client: 0, server: 0 };
    const [near, far] = duplexPair();
    const make = (http2) =>
      createDuplexTransport({
        type: 'pair',
        isLocal: true,
        http2,
        dial: () => near.on('data', ({ length }) => Object.assign(written, { server: written.server + length })),
        listen(_, accept) {
          accept(far.on('data', ({ length }) => Object.assign(written, { client: written.client + length })));
          return { close() {} };
        },
      });
    const { address } = await serve({ address: 'pair:a', transport: make(serverHttp2), ...serverOptions });
    return { written, ...dial(address, { transport: make(clientHttp2) }) };
  }

  test.each(['gzip', 'deflate', 'br'])('%s shrinks messages in both directions', async (compression) => {
    const http2 = { compressors: [brotli] };
    const { client, written } = await connectCounting(http2, http2, { compression });
    await client.unary({ payload: Buffer.alloc(MIB) }, { compression });
    expect(Math.max(written.client, written.server)).toBeLessThan(10 * KIB);
    await expectFourShapes(client, 70_000, { compression });
  });

  test('a message can opt out', async () => {
    const { channel, written } = await connectCounting();
    const call = channel.openCall(Echo.methods.bidi, { compression: 'gzip' });
    for (const compress of [true, false]) {
      await call.write({ payload: Buffer.alloc(100 * KIB) }, { compress });
      await call.read();
      expect(written.client > 100 * KIB).toBe(!compress);
    }
    call.cancel();
  });

  test('a server does not use what the client cannot undo', async () => {
    const { client, written } = await connectCounting({ compressors: [brotli] }, undefined, { compression: 'br' });
    await client.unary({ payload: Buffer.alloc(100 * KIB) });
    expect(written.server).toBeGreaterThan(100 * KIB);
  });

  test.each([
    ['server', { compressors: [brotli] }, Code.UNIMPLEMENTED],
    ['client', undefined, Code.INTERNAL],
  ])('an algorithm that the %s lacks is named, with those that it has', async (_, clientHttp2, code) => {
    const { client } = await connectCounting(undefined, clientHttp2);
    const statusMessage = expect.stringMatching(/"br".*gzip,deflate/);
    await expect(client.unary({}, { compression: 'br' })).rejects.toMatchObject({ code, statusMessage });
  });

  test('the size limit holds during inflation', async () => {
    const { client } = await connectCounting(undefined, undefined, { maxReceiveMessageBytes: 100 * KIB });
    const call = client.unary({ payload: Buffer.alloc(MIB) }, { compression: 'gzip' });
    await expect(call).rejects.toMatchObject({ code: Code.RESOURCE_EXHAUSTED });
  });

  test('a late reader gets all of a stream that inflates far beyond the window, and then its status', async () => {
    const { channel } = await connectCounting(undefined, undefined, { compression: 'gzip' });
    const call = channel.openCall(Echo.methods.down);
    await call.write({ payload: Buffer.alloc(MIB), n: 24 });
    call.halfClose();
    let count = 0;
    while (await call.hasNext()) expect((await call.read()).n).toBe(count++);
    expect(count).toBe(24);
  });
});
