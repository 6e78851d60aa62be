import { setImmediate as nextTurn } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { Code, createBufferPool } from '@switchyard/core';
import { MemoryBudget } from '@switchyard/core/internal';
import { compressorsWith } from '@switchyard/protocol/node';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sizeOfFields } from '../../../../packages/protocol/src/headers/metadata-fields.js';
import { decodeStatusText, encodeStatusText } from '../../../../packages/protocol/src/headers/status-text.js';
import { formatTimeout, parseTimeout } from '../../../../packages/protocol/src/headers/timeout.js';
import { Deframer } from '../../../../packages/protocol/src/messages/deframer.js';
import { FrameReader } from '../../src/h2/frame-reader.js';
import { HpackDecoder } from '../../src/h2/hpack/decoder.js';
import { FieldSet, HpackEncoder } from '../../src/h2/hpack/encoder.js';
import { ConnectionError, Flag, FrameType } from '../../src/h2/protocol.js';
import { cuts, feed, frame, fuzz, message, mutate, mutations, uint32 } from './tools.js';

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const someBytes = fc.uint8Array({ maxLength: 60 }).map((bytes) => Buffer.from(bytes));

/** Runs a parser, and returns its message if it rejects the input in the one way that is allowed. */
function protocolErrorOf(parse) {
  try {
    parse();
  } catch (error) {
    if (error instanceof ConnectionError) return error.message;
    throw error;
  }
}

describe('frames', () => {
  const id = fc.integer({ min: 1, max: 2 ** 31 - 1 });
  const padded = (payload, size) => Buffer.concat([Uint8Array.of(size), payload, Buffer.alloc(size)]);
  /** Each is its bytes, and what the reader should make of them. */
  const frames = fc.array(
    fc.oneof(
      fc.tuple(id, someBytes, fc.option(fc.nat(255)), fc.nat(1)).map(([stream, payload, padding, end]) => ({
        bytes:
          padding === null
            ? frame(FrameType.DATA, end, stream, payload)
            : frame(FrameType.DATA, end | Flag.PADDED, stream, padded(payload, padding)),
        event: ['data', stream, end === 1, hex(payload)],
      })),
      fc.tuple(id, someBytes, someBytes, fc.nat(9)).map(([stream, first, second, padding]) => ({
        bytes: Buffer.concat([
          frame(FrameType.HEADERS, Flag.PADDED, stream, padded(first, padding)),
          frame(FrameType.CONTINUATION, Flag.END_HEADERS, stream, second),
        ]),
        event: ['headers', stream, hex(first) + hex(second)],
      })),
      id.map((n) => ({ bytes: frame(FrameType.RST_STREAM, 0, n, uint32(8)), event: ['reset', n, 8] })),
      id.map((n) => ({ bytes: frame(FrameType.PING, 0, 0, uint32(n, 5)), event: ['ping', n, 5, false] })),
      id.map((n) => ({ bytes: frame(FrameType.WINDOW_UPDATE, 0, 0, uint32(n)), event: ['window', 0, n] })),
      id.map((n) => ({ bytes: frame(FrameType.GOAWAY, 0, 0, uint32(n, 2)), event: ['goaway', n, 2, ''] })),
      someBytes.map((payload) => ({ bytes: frame(0x42, 0xff, 0, payload), event: ['ignored'] })),
    ),
  );
  const join = (list) => Buffer.concat([frame(FrameType.SETTINGS, 0, 0), ...list.map(({ bytes }) => bytes)]);

  function read(bytes, sizes) {
    const events = [];
    const note =
      (name) =>
      (...values) =>
        events.push([name, ...values]);
    const handler = {
      onDataBegin: (stream, _length, _padding, end) => events.push(['data', stream, end, '']),
      onData: (piece, start, end) => events.at(-1).push(events.at(-1).pop() + hex(piece.subarray(start, end))),
      onDataEnd() {},
      onHeaderBlock: (stream, block, start, end) => events.push(['headers', stream, hex(block.subarray(start, end))]),
      onReset: note('reset'),
      onSettings: note('settings'),
      onSettingsAck: note('settings-ack'),
      onPing: note('ping'),
      onGoAway: note('goaway'),
      onWindowUpdate: note('window'),
      onIgnoredFrame: note('ignored'),
    };
    const limits = { maxFrameBytes: 16_384, maxHeaderBlockBytes: 4096, maxSmallContinuations: 8 };
    const reader = new FrameReader(handler, limits, false);
    const error = protocolErrorOf(() => feed(bytes, sizes, (piece) => reader.push(piece, 0, piece.length)));
    return { events, error };
  }

  fuzz(
    'are read whole wherever they are split',
    150,
    fc.property(frames, cuts, (list, sizes) => {
      expect(read(join(list), sizes)).toEqual({ events: [['settings', []], ...list.map(({ event }) => event)] });
    }),
  );

  fuzz(
    'once mutated, give the same events or protocol error wherever they are split',
    300,
    fc.property(frames, mutations, cuts, (list, changes, sizes) => {
      const bytes = mutate(join(list), changes);
      expect(read(bytes, sizes)).toEqual(read(bytes, [bytes.length]));
    }),
  );
});

describe('HPACK', () => {
  const HUFFMAN_BLOCK = Buffer.from('828684418cf1e3c2e5f23a6ba0ab90f4ff', 'hex');
  const name = fc.oneof(fc.constantFrom('a', 'x-id', 'authorization', 'date'), fc.stringMatching(/^[a-z]{1,20}$/));
  const value = fc.oneof(
    fc.constantFrom('', '1', 'gzip, deflate'),
    someBytes.map((bytes) => bytes.toString('latin1')),
    fc.nat(1500).map((length) => 'v'.repeat(length)),
  );
  const fields = fc.array(fc.tuple(name, value)).map((pairs) => pairs.flat());
  const blocks = fc.array(fc.tuple(fields, fc.option(fc.nat(5000), { freq: 2 })), { maxLength: 20, size: 'max' });

  function encode(encoder, set, list) {
    encoder.begin(set.size + sizeOfFields(list));
    encoder.addSet(set);
    encoder.addFields(list);
    const block = Buffer.from(encoder.bytes.subarray(0, encoder.length));
    encoder.end();
    return block;
  }

  function decode(decoder, block) {
    const list = [];
    decoder.decode(block, 0, block.length, { add: (field) => list.push(field.name, field.value) });
    return list;
  }

  test('decodes the Huffman-coded request of RFC 7541, C.4.1', () => {
    const expected = [':method', 'GET', ':scheme', 'http', ':path', '/', ':authority', 'www.example.com'];
    expect(decode(new HpackDecoder(), HUFFMAN_BLOCK)).toEqual(expected);
  });

  fuzz(
    'blocks survive a round trip as the table fills and is resized',
    40,
    fc.property(fields, blocks, (recurring, sequence) => {
      const [encoder, decoder, set] = [new HpackEncoder(), new HpackDecoder(), new FieldSet(recurring)];
      for (const [list, tableSize] of sequence) {
        if (tableSize !== null) encoder.limitTable(tableSize);
        expect(decode(decoder, encode(encoder, set, list))).toEqual([...recurring, ...list]);
        expect(decode(decoder, encode(encoder, set, []))).toEqual(recurring);
      }
    }),
  );

  fuzz(
    'a mutated block gives fields or a protocol error',
    300,
    fc.property(fields, mutations, (list, changes) => {
      for (const block of [HUFFMAN_BLOCK, encode(new HpackEncoder(), new FieldSet([]), list)]) {
        protocolErrorOf(() => {
          for (const text of decode(new HpackDecoder(), mutate(block, changes))) expect(text).toBeTypeOf('string');
        });
      }
    }),
  );
});

describe('messages', () => {
  const LIMIT = 50_000;
  const COST = 30_000;
  const pool = createBufferPool();
  const payload = fc.oneof(
    { weight: 5, arbitrary: someBytes },
    fc.tuple(fc.nat(LIMIT), fc.string({ minLength: 1 })).map(([size, text]) => Buffer.alloc(size, text)),
  );
  const messages = fc.array(fc.tuple(payload, fc.boolean()));
  const join = (list) =>
    Buffer.concat(list.map(([bytes, packs]) => (packs ? message(gzipSync(bytes), 1) : message(bytes))));

  /** A late reader takes nothing until all the bytes have come. */
  async function read(bytes, sizes, isLate) {
    const account = new MemoryBudget(() => 2 ** 30).open();
    const result = { payloads: [], code: undefined };
    const unread = [];
    const readAll = () => {
      for (const buffer of unread.splice(0)) {
        receiver.inboxCost -= COST;
        result.payloads.push(Buffer.from(buffer.view()).toString('latin1'));
        buffer.release();
      }
    };
    const receiver = {
      limits: { maxReceiveMessageBytes: LIMIT },
      isReading: true,
      hasDemand: !isLate,
      admitSize: (size) => size <= LIMIT || receiver.fail({ code: Code.RESOURCE_EXHAUSTED }),
      inboxCost: 0,
      memoryHolding: account.hold({}),
      resumeInput: () => deframer.resume(),
      receiveMessage(buffer) {
        unread.push(buffer);
        receiver.inboxCost += COST;
        if (!isLate) readAll();
      },
      fail({ code }) {
        result.code = code;
        receiver.isReading = false;
      },
    };
    const deframer = new Deframer(receiver, pool, compressorsWith());
    deframer.encoding = 'gzip';
    feed(bytes, sizes, (piece) => deframer.push(piece, 0, piece.length));
    expect(account.unread.used).toBeLessThan(4 * (bytes.length + LIMIT + 65_536));
    while (unread.length > 0 || (deframer.isBusy && receiver.isReading)) {
      // Large messages are inflated off the thread.
      if (unread.length === 0) await nextTurn();
      readAll();
      deframer.resume();
    }
    deframer.dispose();
    expect([account.unread.used, account.admitted.used]).toEqual([0, 0]);
    return result;
  }

  fuzz(
    'are read whole wherever they are split, at once or late',
    80,
    fc.asyncProperty(messages, cuts, fc.boolean(), async (list, sizes, isLate) => {
      expect(await read(join(list), sizes, isLate)).toEqual({
        payloads: list.map(([bytes]) => bytes.toString('latin1')),
      });
    }),
  );

  fuzz(
    'once mutated, give the same messages and status wherever they are split',
    120,
    fc.asyncProperty(messages, mutations, cuts, fc.boolean(), async (list, changes, sizes, isLate) => {
      const bytes = mutate(join(list), changes);
      expect(await read(bytes, sizes, isLate)).toEqual(await read(bytes, [bytes.length], false));
    }),
  );
});

describe('header values', () => {
  fuzz(
    'status text survives exactly, and is cut only between characters',
    200,
    fc.property(fc.string({ unit: 'binary' }), fc.integer({ min: 3, max: 60 }), (text, maxLength) => {
      expect(encodeStatusText(text)).toMatch(/^(?! )[ -~]*(?<! )$/);
      expect(decodeStatusText(encodeStatusText(text))).toBe(text);
      const short = encodeStatusText(text, maxLength);
      expect(short.length).toBeLessThanOrEqual(maxLength);
      expect(text.startsWith(decodeStatusText(short).replace(/\.\.\.$/, ''))).toBe(true);
    }),
  );

  fuzz(
    'a timeout fits eight digits and is never shortened',
    200,
    fc.property(fc.double({ min: 0.001, max: 1e14, noNaN: true }), (ms) => {
      const ratio = parseTimeout(formatTimeout(ms)) / ms;
      expect(ratio).toBeGreaterThan(1 - 1e-12);
      expect(ratio).toBeLessThanOrEqual(2);
    }),
  );
});
