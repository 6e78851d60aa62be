import {
  type BufferPool,
  bytesCodec,
  ChunkBuffer,
  type Codec,
  CompositeBuffer,
  createBufferPool,
  detectLeaks,
  encodeMessage,
  interceptRelease,
  jsonCodec,
  Lease,
  type ReadableBuffer,
} from '@switchyard/core';
import { MIN_BORROW_BYTES } from '@switchyard/core/internal';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { pooled, WipingPool } from './support.js';

function joined(pool: BufferPool, ...parts: Uint8Array[]) {
  const composite = new CompositeBuffer(pool);
  for (const part of parts) composite.append(pooled(pool, part));
  return composite;
}

const kinds: Record<string, (pool: BufferPool, bytes: Uint8Array) => ReadableBuffer> = {
  chunk: pooled,
  composite: (pool, bytes) => joined(pool, bytes.subarray(0, 1), bytes.subarray(1)),
  'composite of one': (pool, bytes) => joined(pool, bytes),
  intercepted: (pool, bytes) => interceptRelease(pooled(pool, bytes), (inner) => inner.release()),
};

describe.each(Object.entries(kinds))('a %s buffer', (_kind, make) => {
  it('refuses a read past its end, or into too little room, and consumes nothing', () => {
    const buffer = make(new WipingPool(), Buffer.of(1, 2, 3));
    const reads = [
      () => buffer.readUint32(),
      () => buffer.readSlice(4),
      () => buffer.skip(-1),
      () => buffer.skip(0.5),
      () => buffer.readInto(Buffer.alloc(8), 0, 4),
      () => buffer.readInto(Buffer.alloc(2), 1, 2),
    ];
    for (const read of reads) expect(read).toThrow(RangeError);
    expect(() => buffer.reset()).toThrow(/call mark\(\) first/);
    expect(buffer.readMessage(bytesCodec, false)).toEqual(Buffer.of(1, 2, 3));
    buffer.release();
  });

  it('refuses every use after its release', () => {
    const buffer = make(new WipingPool(), Buffer.of(1, 2, 3, 4));
    buffer.release();
    const uses = [
      () => buffer.remaining,
      () => buffer.readInto(Buffer.alloc(1), 0, 0),
      () => buffer.readSlice(0),
      () => buffer.readMessage(bytesCodec, true),
      () => buffer.skip(0),
      ...(['readByte', 'readUint32', 'mark', 'reset', 'view', 'release'] as const).map((name) => () => buffer[name]()),
    ];
    for (const use of uses) expect(use).toThrow(/has been released/);
  });

  const keepsViews: Codec<Uint8Array> = { encode: (bytes) => bytes, decode: (bytes) => bytes };
  it.each([
    ['an owned', MIN_BORROW_BYTES, false, true],
    ['a small borrowed', MIN_BORROW_BYTES - 1, true, true],
    ['a large borrowed', MIN_BORROW_BYTES, true, false],
  ])('gives %s message', (_name, size, borrow, outlivesRelease) => {
    for (const codec of [bytesCodec, keepsViews]) {
      const [pool, bytes] = [new WipingPool(), Buffer.alloc(size, 7)];
      const buffer = make(pool, bytes);
      const message = buffer.readMessage(codec, borrow);
      expect(bytes.equals(message)).toBe(true);
      buffer.release();
      expect([bytes.equals(message), pool.lent]).toEqual([outlivesRelease, 0]);
    }
  });
});

describe('a composite buffer', () => {
  it('behaves as a plain byte array does', () => {
    const names = ['append', 'nest', 'byte', 'uint32', 'into', 'slice', 'skip', 'mark', 'reset', 'view', 'message'];
    const step = fc.tuple(fc.constantFrom(...names, 'append'), fc.nat(9), fc.uint8Array({ maxLength: 9 }));
    const property = fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
      const pool = new WipingPool();
      const buffer = new CompositeBuffer(pool);
      const model: number[] = [];
      const slices: [ReadableBuffer, number[]][] = [];
      let position = 0;
      let mark: number | undefined;
      const read = (length: number, actual: (expected: number[]) => void) => {
        if (position + length > model.length) return expect(() => actual([])).toThrow(RangeError);
        position += length;
        actual(model.slice(position - length, position));
      };
      for (const [name, length, bytes] of steps) {
        if (name === 'append') buffer.append(pooled(pool, bytes));
        if (name === 'nest') buffer.append(joined(pool, bytes.subarray(0, length), bytes.subarray(length)));
        if (name === 'append' || name === 'nest') model.push(...bytes);
        if (name === 'byte') read(1, ([byte]) => expect(buffer.readByte()).toBe(byte));
        if (name === 'uint32') read(4, (four) => expect(buffer.readUint32()).toBe(Buffer.from(four).readUInt32BE()));
        if (name === 'slice') read(length, (expected) => slices.push([buffer.readSlice(length), expected]));
        if (name === 'skip') read(length, () => buffer.skip(length));
        if (name === 'message') {
          read(model.length - position, (rest) => expect([...buffer.readMessage(bytesCodec, false)]).toEqual(rest));
        }
        if (name === 'into') {
          read(length, (expected) => {
            const target = Buffer.alloc(length + 2);
            buffer.readInto(target, 1, length);
            expect([...target]).toEqual([0, ...expected, 0]);
          });
        }
        if (name === 'mark') {
          buffer.mark();
          mark = position;
        }
        if (name === 'reset' && mark !== undefined) {
          buffer.reset();
          [position, mark] = [mark, undefined];
        }
        if (name === 'view') {
          const view = [...buffer.view()];
          expect(view).toEqual(model.slice(position, position + Math.max(view.length, 1)));
        }
        expect(buffer.remaining).toBe(model.length - position);
      }
      buffer.release();
      for (const [slice, expected] of slices) {
        expect([...slice.readMessage(bytesCodec, false)]).toEqual(expected);
        slice.release();
      }
      expect(pool.lent).toBe(0);
    });
    fc.assert(property, { seed: 5, numRuns: 200 });
  });

  it('releases each chunk once it is read past, unless a mark needs it', () => {
    const pool = new WipingPool();
    const buffer = joined(pool, Buffer.of(1), Buffer.of(2), Buffer.of(3), Buffer.of(4));
    buffer.skip(1);
    expect(pool.lent).toBe(3);
    buffer.mark();
    buffer.skip(2);
    expect(pool.lent).toBe(3);
    buffer.mark();
    expect(pool.lent).toBe(1);
    buffer.release();
  });
});

describe('a chunk buffer', () => {
  it('gives a message its memory, uncopied, if nobody will reuse it', () => {
    const bytes = Buffer.alloc(10);
    const buffer = new ChunkBuffer(bytes);
    expect(buffer.readMessage(bytesCodec, false)).toBe(bytes);
    buffer.release();
  });

  it('moves out of its memory, with its position and mark', () => {
    const [first, second] = [new WipingPool(), new WipingPool()];
    const buffer = pooled(first, Buffer.of(1, 2, 3, 4));
    buffer.skip(1);
    buffer.mark();
    buffer.skip(1);
    buffer.moveTo(second);
    expect([first.lent, second.lent, buffer.readByte()]).toEqual([0, 1, 3]);
    buffer.reset();
    expect([...buffer.view()]).toEqual([2, 3, 4]);
    buffer.release();
  });

  it('leaves its release to whoever intercepts it', () => {
    const pool = new WipingPool();
    const [inner, release] = [pooled(pool, Buffer.of(1)), vi.fn()];
    interceptRelease(inner, release).release();
    expect([release.mock.calls, pool.lent]).toEqual([[[inner]], 1]);
    inner.release();
  });
});

describe('the pool', () => {
  it.each([0, 1, 256, 257, 65_536, 65_537, 2 ** 20 + 5])('reuses memory for %i bytes, with little waste', (size) => {
    const pool = createBufferPool();
    const bytes = pool.acquire(size);
    expect(bytes.length).toBeGreaterThanOrEqual(size);
    expect(bytes.length).toBeLessThanOrEqual(size > 65_536 ? size * 1.25 : Math.max(256, size * 2));
    pool.recycle(bytes);
    expect([pool.acquire(size) === bytes, pool.acquire(size) === bytes]).toEqual([true, false]);
  });

  it('keeps no more than its limit', () => {
    const pool = createBufferPool({ maxBytes: 4096 });
    const sizes = [8192, ...Array(11).fill(1024)];
    const first = sizes.map((size) => pool.acquire(size));
    for (const bytes of first) pool.recycle(bytes);
    const reused = sizes.map((size) => pool.acquire(size)).filter((bytes) => first.includes(bytes));
    expect(reused.length).toBeGreaterThan(0);
    expect(Buffer.concat(reused).length).toBeLessThanOrEqual(4096);
  });

  it('frees what has gone unused for seconds, keeps what is in use, and does not hold the process', async () => {
    const pool = createBufferPool();
    const busy = pool.acquire(100);
    const holders = process.getActiveResourcesInfo();
    pool.recycle(busy);
    expect(process.getActiveResourcesInfo()).toEqual(holders);
    const unused = new WeakRef(pool.acquire(32 * 2 ** 20));
    pool.recycle(unused.deref());
    let isFreed = false;
    const registry = new FinalizationRegistry(() => (isFreed = true));
    registry.register(unused.deref(), undefined, unused);
    const reused = new Set();
    await vi.waitUntil(
      () => {
        const bytes = pool.acquire(100);
        reused.add(bytes);
        pool.recycle(bytes);
        return isFreed;
      },
      { timeout: 20_000 },
    );
    registry.unregister(unused);
    expect(reused.size).toBe(1);
  });

  it('cannot lose its memory to a borrower who transfers a view', () => {
    const pool = createBufferPool();
    const part = new Uint8Array(MIN_BORROW_BYTES);
    for (const buffer of [pooled(pool, part), joined(pool, part, part)]) {
      const view = buffer.readMessage(bytesCodec, true);
      try {
        structuredClone(view, { transfer: [view.buffer] });
      } catch (error) {
        // Node 20 copies instead.
        expect(error.name).toBe('DataCloneError');
      }
      expect(view.length).toBeGreaterThan(0);
      buffer.release();
    }
  });

  it.each([{ maxBytes: -1 }, { maxBytes: '5' }, { size: 5 }])('refuses the options %j', (options) => {
    expect(() => createBufferPool(options as never)).toThrow(/maxBytes/);
  });

  it('gets a lease back with its last reference, and only once', () => {
    const pool = new WipingPool();
    const lease = new Lease(pool, 1);
    lease.retain();
    lease.release();
    expect(pool.lent).toBe(1);
    lease.release();
    expect(() => lease.release()).toThrow(/already gone back/);
    expect(() => lease.retain()).toThrow(/already gone back/);
    expect(pool.lent).toBe(0);
  });
});

it('leak detection says where a buffer was last handled', () => {
  const detector = detectLeaks();
  const buffer = new ChunkBuffer(Buffer.of(1, 2));
  function forgetfulReader() {
    buffer.readByte();
  }
  forgetfulReader();
  expect(detector.leaks()).toEqual([expect.stringMatching(/^Unreleased buffer, last handled.*forgetfulReader/s)]);
  buffer.release();
  detector.stop();
  const unwatched = new ChunkBuffer(Buffer.of(1));
  expect(detector.leaks()).toEqual([]);
  unwatched.release();
});

describe('encoding into a sink', () => {
  const encode = (codec: Codec, message: unknown) => {
    const sink = { bytes: Buffer.alloc(12, '.'), offset: 2, reserve: vi.fn() };
    const size = encodeMessage(codec, message, sink);
    expect(sink.reserve.mock.calls).toEqual([[size]]);
    return sink.bytes.toString();
  };

  it('fills exactly the room that it reserved, with either kind of codec', () => {
    expect(encode(bytesCodec, Buffer.from('raw'))).toBe('..raw.......');
    expect(encode(jsonCodec(), ['é'])).toBe('..["é"]....');
  });

  it('names what cannot be encoded or decoded', () => {
    expect(() => encode(bytesCodec, 'text')).toThrow(/must be a Uint8Array, not string/);
    expect(() => encode(jsonCodec(), undefined)).toThrow(/JSON cannot hold/);
    expect(() => encode({ encode: () => 'text' as never, decode: String }, 1)).toThrow(/must return a Uint8Array/);
    expect(() => jsonCodec().decode(Buffer.of(0x22, 0xff, 0x22))).toThrow(/not valid/);
  });
});
