// QPACK (RFC 9204) with a dynamic table of size 0 on both sides, so that no block ever waits for another stream.
import type { Fields } from '@switchyard/protocol';
import { decodeHuffman } from '@switchyard/protocol/node';
import { ConnectionError, ErrorCode } from './errors.js';
import { FrameType } from './frames.js';
import { STATIC_TABLE } from './static-table.js';
import { varintSize, writeVarint } from './varint.js';

/** The first bits of the field lines that need no dynamic table. */
const INDEXED = 0xc0;
const NAME_INDEXED = 0x50;
const LITERAL = 0x20;
const NEVER_INDEXED = 0x20;
/** Integers of 62 bits must be read: section 4.1.1. Only an unused Base can be that large and right, so rounding is harmless. */
const MAX_INTEGER_SHIFT = 56;
const MAX_INTEGER_BYTES = 6;
const MAX_FRAME_HEADER_BYTES = 9;

const INDICES = new Map<string, Map<string, number>>();
for (const [index, [name, value]] of STATIC_TABLE.entries()) {
  INDICES.set(name, (INDICES.get(name) ?? new Map()).set(value, index));
}

/** A whole HEADERS frame. Names and values are Latin-1. */
export function headersFrame(fields: Fields): Buffer {
  let room = MAX_FRAME_HEADER_BYTES + 2;
  for (const text of fields) room += MAX_INTEGER_BYTES + text.length;
  const bytes = Buffer.allocUnsafe(room);
  // The block begins with a Required Insert Count and a Base, which are both 0.
  let end = bytes.writeUInt16BE(0, MAX_FRAME_HEADER_BYTES);
  for (let i = 0; i < fields.length; i += 2) end = writeField(bytes, end, fields[i] as string, fields[i + 1] as string);
  const length = end - MAX_FRAME_HEADER_BYTES;
  const start = MAX_FRAME_HEADER_BYTES - varintSize(length) - 1;
  bytes[start] = FrameType.HEADERS;
  writeVarint(bytes, start + 1, length);
  return bytes.subarray(start, end);
}

function writeField(bytes: Buffer, position: number, name: string, value: string): number {
  const byValue = INDICES.get(name);
  const index = byValue?.get(value);
  if (index !== undefined) return writeInteger(bytes, position, INDEXED, 0x3f, index);
  // A proxy must not put these in a table, where their length would show guesses to be right.
  const flags = name === 'authorization' || name === 'cookie' ? NAME_INDEXED | NEVER_INDEXED : NAME_INDEXED;
  const afterName =
    byValue === undefined
      ? writeText(bytes, position, LITERAL, 0x07, name)
      : writeInteger(bytes, position, flags, 0x0f, byValue.values().next().value as number);
  return writeText(bytes, afterName, 0, 0x7f, value);
}

function writeText(bytes: Buffer, position: number, flags: number, mask: number, text: string): number {
  const start = writeInteger(bytes, position, flags, mask, text.length);
  for (let i = 0; i < text.length; i++) bytes[start + i] = text.charCodeAt(i);
  return start + text.length;
}

function writeInteger(bytes: Buffer, start: number, flags: number, mask: number, value: number): number {
  let position = start;
  bytes[position++] = flags | Math.min(value, mask);
  if (value < mask) return position;
  let rest = value - mask;
  for (; rest >= 0x80; rest >>>= 7) bytes[position++] = 0x80 | rest;
  bytes[position++] = rest;
  return position;
}

/** Decodes the payload of a HEADERS frame, or throws a ConnectionError. */
export function decodeFields(block: Buffer): Fields {
  return new BlockReader(block).readFields();
}

class BlockReader {
  readonly #block: Buffer;
  #position = 0;

  constructor(block: Buffer) {
    this.#block = block;
  }

  readFields(): Fields {
    if (this.#readInteger(0xff) !== 0 || this.#peek() >= 0x80) throw failure('needs a dynamic table');
    this.#readInteger(0x7f);
    const fields: string[] = [];
    while (this.#position < this.#block.length) {
      const first = this.#peek();
      if (first >= INDEXED) {
        const [name, value] = this.#readEntry(0x3f);
        fields.push(name, value);
      } else if ((first & ~NEVER_INDEXED & 0xf0) === NAME_INDEXED) {
        fields.push(this.#readEntry(0x0f)[0], this.#readText(0x7f));
      } else if ((first & 0xe0) === LITERAL) {
        fields.push(this.#readText(0x07), this.#readText(0x7f));
      } else {
        throw failure('refers to a dynamic table');
      }
    }
    return fields;
  }

  #peek(): number {
    const byte = this.#block[this.#position];
    if (byte === undefined) throw failure('is cut short');
    return byte;
  }

  #readEntry(mask: number): readonly [string, string] {
    const entry = STATIC_TABLE[this.#readInteger(mask)];
    if (entry === undefined) throw failure('refers to an entry that the static table lacks');
    return entry;
  }

  /** The bit above the mask marks Huffman's code. */
  #readText(mask: number): string {
    const block = this.#block;
    const isHuffman = (this.#peek() & (mask + 1)) !== 0;
    const length = this.#readInteger(mask);
    const start = this.#position;
    const end = start + length;
    if (end > block.length) throw failure('is cut short');
    this.#position = end;
    const text = isHuffman ? decodeHuffman(block, start, end) : block.toString('latin1', start, end);
    if (text === undefined) throw failure('has a bad Huffman code');
    return text;
  }

  #readInteger(mask: number): number {
    let value = this.#peek() & mask;
    this.#position++;
    for (let shift = 0, hasMore = value === mask; hasMore; shift += 7) {
      if (shift > MAX_INTEGER_SHIFT) throw failure('has an integer that is too large');
      const byte = this.#peek();
      this.#position++;
      value += (byte & 0x7f) * 2 ** shift;
      hasMore = byte >= 0x80;
    }
    return value;
  }
}

function failure(problem: string): ConnectionError {
  return new ConnectionError(ErrorCode.QPACK_DECOMPRESSION_FAILED, `a block of headers ${problem}`);
}

/** Reads the peer's encoder stream, which may only set the table's capacity to 0. */
export function checkEncoderStream(bytes: Buffer): void {
  if (bytes.every((byte) => byte === 0x20)) return;
  throw new ConnectionError(ErrorCode.QPACK_ENCODER_STREAM_ERROR, 'the encoder uses a dynamic table');
}

/** Makes a reader of the peer's decoder stream, which may only cancel streams. */
export function decoderStreamChecker(): (bytes: Buffer) => void {
  let isInsideInteger = false;
  return (bytes) => {
    for (const byte of bytes) {
      if (!isInsideInteger && (byte & 0xc0) !== 0x40) {
        throw new ConnectionError(ErrorCode.QPACK_DECODER_STREAM_ERROR, 'the decoder confirms what was never sent');
      }
      isInsideInteger = isInsideInteger ? byte >= 0x80 : byte === 0x7f;
    }
  };
}
