// HTTP/3's frames and QPACK, against RFC 9000, 9114 and 9204.
import { Code } from '@switchyard/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ControlReader, cancelFrame, controlPreface, goAwayFrames } from '../src/h3/control.js';
import { ConnectionError, ErrorCode, errorName, statusCodeOf } from '../src/h3/errors.js';
import { frame } from '../src/h3/frames.js';
import { MessageReader } from '../src/h3/message-reader.js';
import { decodeFields, headersFrame } from '../src/h3/qpack.js';
import { STATIC_TABLE } from '../src/h3/static-table.js';
import { decodeVarints, encodeVarints } from '../src/h3/varint.js';

const RUNS = { seed: 3, numRuns: 500 };
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

/** The name of the connection error that `work` throws, if any. Any other error fails the test. */
function verdictOf(work) {
  try {
    work();
    return 'accepted';
  } catch (error) {
    if (error instanceof ConnectionError) return errorName(error.code);
    throw error;
  }
}

/** Each piece is overwritten once it has been read, as the transport's buffer is. */
function readMessage(side, bytes, pieceBytes = bytes.length) {
  const message = { blocks: [], body: '', oversized: [] };
  const reader = new MessageReader(side, 4000, {
    onFields: (fields) => message.blocks.push(fields),
    onBody: (piece) => (message.body += piece.toString('hex')),
    onOversized: (length) => message.oversized.push(length),
  });
  for (let start = 0; start < bytes.length; start += pieceBytes) {
    const piece = Buffer.from(bytes.subarray(start, start + pieceBytes));
    reader.push(piece);
    piece.fill(0xff);
  }
  reader.end();
  return message;
}

function readOneWay(side, streams, isEnded = false) {
  const events = [];
  const note = (...values) => events.push(values);
  const control = new ControlReader(side, { onSettings: note, onGoAway: note, onCancel: note });
  for (const bytes of streams) {
    const reader = control.openStream();
    for (const byte of bytes) reader.push(Buffer.of(byte));
    if (isEnded) reader.end();
  }
  return events;
}

test('integers take the fewest bytes, and may take more', () => {
  const values = [63, 64, 16_383, 16_384, 2 ** 30 - 1, 2 ** 30];
  expect(encodeVarints(...values)).toEqual(hex('3f 4040 7fff 80004000 bfffffff c000000040000000'));
  expect(decodeVarints(encodeVarints(...values, 2 ** 52))).toEqual([...values, 2 ** 52]);
  expect([decodeVarints(hex('4025')), decodeVarints(hex('40'))]).toEqual([[37], undefined]);
});

test('resets map to statuses as gRFC G2 says', () => {
  const mapped = [...Object.values(ErrorCode), 0x21].filter((code) => statusCodeOf(code) !== Code.INTERNAL);
  expect(mapped.map((code) => [code, statusCodeOf(code)])).toEqual([
    [0x107, Code.RESOURCE_EXHAUSTED],
    [0x10b, Code.UNAVAILABLE],
    [0x10c, Code.CANCELLED],
  ]);
});

describe('QPACK', () => {
  test.each([
    ['0000 d1 d7 ff23', [':method', 'GET', ':scheme', 'https', 'x-frame-options', 'sameorigin']],
    ['00 7fffffffffffffffff3e d1', [':method', 'GET']],
    ['0000 5102 2f61', [':path', '/a']],
    ['0000 7102 2f61', [':path', '/a']],
    ['0000 2178 0179', ['x', 'y']],
    ['0000 391f 811f', ['a', 'a']],
  ])('reads %s', (block, fields) => expect(decodeFields(hex(block))).toEqual(fields));

  test.each([
    '',
    '00',
    '0100',
    '0080',
    '0000 80',
    '0000 10',
    '0000 0000',
    '0000 4000',
    '0000 ff24',
    '0000 5105 2f',
    '0000 5181 00',
    '0000 ff80808080808080808000',
    '0000 51 7fffffffff0f',
  ])('refuses %j', (block) => expect(verdictOf(() => decodeFields(hex(block)))).toBe('QPACK_DECOMPRESSION_FAILED'));

  test('writes entries of the table by index, and secrets as never to be indexed', () => {
    expect(STATIC_TABLE).toHaveLength(99);
    expect(headersFrame([':status', '200', 'authorization', 'a'])).toEqual(hex('0107 0000 d9 7f45 0161'));
  });
});

describe('a request’s stream', () => {
  test.each([
    ['server', '0000', 'H3_FRAME_UNEXPECTED'],
    ['server', '01020000 01020000 0000', 'H3_FRAME_UNEXPECTED'],
    ['server', '01020000 01020000 01020000', 'H3_FRAME_UNEXPECTED'],
    ...['02', '03', '04', '05', '06', '07', '08', '09', '0d'].map((type) => [
      'server',
      `${type}00`,
      'H3_FRAME_UNEXPECTED',
    ]),
    ['client', '0500', 'H3_ID_ERROR'],
    ['server', '01020000 0002 00', 'H3_FRAME_ERROR'],
    ['server', '40', 'H3_FRAME_ERROR'],
    ['server', '2101ff 01020000 2100 0000', 'accepted'],
    ['client', '01030000d8 01030000d9 0000 01020000', 'accepted'],
  ])('on a %s, %s is %s', (side, bytes, verdict) =>
    expect(verdictOf(() => readMessage(side, hex(bytes)))).toBe(verdict),
  );

  test('skips a block over the limit', () => {
    expect(readMessage('server', frame(1, Buffer.alloc(4001)), 100)).toMatchObject({ blocks: [], oversized: [4001] });
  });

  test('gives back what was written, however it is cut', () => {
    const text = fc.uint8Array({ maxLength: 200, size: 'max' }).map((bytes) => Buffer.from(bytes).toString('latin1'));
    const known = fc.constantFrom(...STATIC_TABLE);
    const field = fc.oneof(
      known,
      fc.tuple(text, text),
      fc.tuple(
        known.map(([name]) => name),
        text,
      ),
    );
    const block = fc.array(field, { maxLength: 8 }).map((fields) => fields.flat());
    const property = fc.property(
      block,
      fc.array(fc.uint8Array()),
      block,
      fc.integer({ min: 1, max: 300 }),
      (head, pieces, tail, cut) => {
        const bytes = Buffer.concat([
          headersFrame(head),
          ...pieces.map((piece) => frame(0, piece)),
          headersFrame(tail),
        ]);
        const body = Buffer.concat(pieces).toString('hex');
        expect(readMessage('server', bytes, cut)).toEqual({ blocks: [head, tail], body, oversized: [] });
      },
    );
    fc.assert(property, RUNS);
  });
});

describe('the one-way streams', () => {
  test('carry settings, GOAWAY with its hint, and cancellations', () => {
    const bytes = Buffer.concat([
      controlPreface(9000),
      goAwayFrames(2 ** 52, 'max_age'),
      goAwayFrames(8),
      cancelFrame(4),
    ]);
    expect(readOneWay('client', [bytes])).toEqual([[9000], [2 ** 52, 'max_age'], [8, 'max_age'], [4]]);
  });

  test.each([
    ['server', ['00 070100'], 'H3_MISSING_SETTINGS'],
    ['server', ['00 2100'], 'H3_MISSING_SETTINGS'],
    ['server', ['00 0400 0400'], 'H3_FRAME_UNEXPECTED'],
    ['server', ['00 0400 0000'], 'H3_FRAME_UNEXPECTED'],
    ['client', ['00 0400 0d0100'], 'H3_FRAME_UNEXPECTED'],
    ['server', ['00 0402 0200'], 'H3_SETTINGS_ERROR'],
    ['server', ['00 0404 0601 0601'], 'H3_SETTINGS_ERROR'],
    ['server', ['00 0401 06'], 'H3_FRAME_ERROR'],
    ['server', ['00 0400 0700'], 'H3_FRAME_ERROR'],
    ['server', ['00 04 7fff'], 'H3_EXCESSIVE_LOAD'],
    ['client', ['00 0400 070101'], 'H3_ID_ERROR'],
    ['client', ['00 0400 070104 070108'], 'H3_ID_ERROR'],
    ['server', ['00 0400 0d0102 0d0101'], 'H3_ID_ERROR'],
    ['server', ['00 0400 030100'], 'H3_ID_ERROR'],
    ['client', ['01'], 'H3_ID_ERROR'],
    ['server', ['01'], 'H3_STREAM_CREATION_ERROR'],
    ['server', ['00', '00'], 'H3_STREAM_CREATION_ERROR'],
    ['server', ['02 3f'], 'QPACK_ENCODER_STREAM_ERROR'],
    ['server', ['03 80'], 'QPACK_DECODER_STREAM_ERROR'],
    ['server', ['00 0402 2105 2101ff 0d0102', '02 20', '03 44 7f8101 40', '21 ffff'], 'accepted'],
  ])('on a %s, %j is %s', (side, streams, verdict) => {
    expect(verdictOf(() => readOneWay(side, streams.map(hex)))).toBe(verdict);
  });

  test('may end only if they are not critical', () => {
    const verdicts = ['00', '02', '03', '21', ''].map((type) =>
      verdictOf(() => readOneWay('server', [hex(type)], true)),
    );
    expect(verdicts).toEqual([...Array(3).fill('H3_CLOSED_CRITICAL_STREAM'), 'accepted', 'accepted']);
  });
});

test('noise is read, or is a connection error, and the verdict does not depend on how it is cut', () => {
  const payload = fc.uint8Array({ maxLength: 30 });
  const part = fc.oneof(
    payload,
    fc.tuple(fc.nat(14), payload).map(([type, bytes]) => frame(type, bytes)),
    payload.map((bytes) => frame(1, Buffer.of(0, 0, ...bytes))),
  );
  const property = fc.property(fc.constantFrom('client', 'server'), fc.array(part), (side, parts) => {
    const bytes = Buffer.concat(parts);
    expect(verdictOf(() => readMessage(side, bytes, 1))).toBe(verdictOf(() => readMessage(side, bytes)));
    verdictOf(() => readOneWay(side, [Buffer.concat([controlPreface(1), bytes]), ...parts]));
  });
  fc.assert(property, { ...RUNS, numRuns: 2000 });
});
