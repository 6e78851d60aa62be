import { isUtf8 } from 'node:buffer';
import { copyOf } from '@switchyard/core/internal';
import { tooDeep } from './checks.js';
import { END_GROUP, FIXED32, FIXED64, LENGTH_PREFIXED, MAX_DEPTH, START_GROUP, VARINT } from './wire.js';

/** Up to this many bytes, building an ASCII string here is quicker than a call into native code. */
const MAX_LOOP_BYTES = 12;

/** Reads one message. No read passes `end`, which is the end of the innermost length-prefixed value. */
export class Reader {
  readonly #bytes: Buffer;
  readonly #copiesBytes: boolean;
  position: number;
  end: number;
  /** The upper half of the value that `varint64` last read. */
  high = 0;

  constructor(bytes: Buffer, start: number, end: number, copiesBytes: boolean) {
    this.#bytes = bytes;
    this.#copiesBytes = copiesBytes;
    this.position = start;
    this.end = end;
  }

  /** Reads a varint and returns its lower half, signed. */
  int32(): number {
    const position = this.position;
    if (position < this.end) {
      const byte = this.#bytes[position] as number;
      if (byte < 0x80) {
        this.position = position + 1;
        return byte;
      }
    }
    return this.varint64();
  }

  /** Reads a tag or a length. */
  uint32(): number {
    const position = this.position;
    if (position < this.end) {
      const byte = this.#bytes[position] as number;
      if (byte < 0x80) {
        this.position = position + 1;
        return byte;
      }
    }
    return this.#longUint32();
  }

  #longUint32(): number {
    const low = this.varint64();
    if (this.high !== 0) throw new RangeError('a tag or a length is larger than 32 bits');
    return low >>> 0;
  }

  /** Returns the lower half, and leaves the upper one in `high`. */
  varint64(): number {
    const bytes = this.#bytes;
    const end = this.end;
    let position = this.position;
    let low = 0;
    let high = 0;
    for (let shift = 0; shift < 70; shift += 7) {
      if (position >= end) throw truncated();
      const byte = bytes[position++] as number;
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift >= 28) high |= shift === 28 ? bits >>> 4 : bits << (shift - 32);
      if (byte < 0x80) {
        this.position = position;
        this.high = high;
        return low;
      }
    }
    throw new RangeError('a varint is longer than 10 bytes');
  }

  fixed32(): number {
    return this.#bytes.readInt32LE(this.#advance(4));
  }

  float(): number {
    return this.#bytes.readFloatLE(this.#advance(4));
  }

  double(): number {
    return this.#bytes.readDoubleLE(this.#advance(8));
  }

  bytes(): Buffer {
    const start = this.#advance(this.uint32());
    const end = this.position;
    return this.#copiesBytes || start === end ? copyOf(this.#bytes, start, end) : this.#bytes.subarray(start, end);
  }

  /** Invalid UTF-8 is an error if the field is named, and becomes U+FFFD if not. */
  string(verifiedField: string | undefined): string {
    const bytes = this.#bytes;
    const start = this.#advance(this.uint32());
    const end = this.position;
    const ascii = end - start <= MAX_LOOP_BYTES ? readAscii(bytes, start, end) : undefined;
    if (ascii !== undefined) return ascii;
    const text = bytes.toString(undefined, start, end);
    if (verifiedField !== undefined && text.includes('\ufffd') && !isUtf8(bytes.subarray(start, end))) {
      throw new TypeError(`${verifiedField} is not valid UTF-8`);
    }
    return text;
  }

  /** Confines reading to the length-prefixed value that comes next. Returns the `end` to restore after it. */
  enter(): number {
    const length = this.uint32();
    const outerEnd = this.end;
    if (length > outerEnd - this.position) throw truncated();
    this.end = this.position + length;
    return outerEnd;
  }

  /** Passes over a field that the message type does not know. */
  skip(tag: number, depth: number): void {
    if (tag < 8) throw new RangeError('a field has the number 0');
    const wireType = tag & 7;
    if (wireType === VARINT) this.varint64();
    else if (wireType === FIXED64) this.#advance(8);
    else if (wireType === LENGTH_PREFIXED) this.#advance(this.uint32());
    else if (wireType === FIXED32) this.#advance(4);
    else if (wireType === START_GROUP) this.#skipGroup(tag - START_GROUP + END_GROUP, depth + 1);
    else if (wireType === END_GROUP) throw new RangeError(`field ${tag >>> 3} ends a group that was not started`);
    else throw new RangeError(`field ${tag >>> 3} has the unknown wire type ${wireType}`);
  }

  #skipGroup(endTag: number, depth: number): void {
    if (depth > MAX_DEPTH) throw tooDeep(`field ${endTag >>> 3}`);
    for (let tag = this.uint32(); tag !== endTag; tag = this.uint32()) this.skip(tag, depth);
  }

  /** Consumes `length` bytes and returns where they start. */
  #advance(length: number): number {
    const start = this.position;
    if (length > this.end - start) throw truncated();
    this.position = start + length;
    return start;
  }
}

export function truncated(): RangeError {
  return new RangeError('the data ends in the middle of a field');
}

function readAscii(bytes: Buffer, start: number, end: number): string | undefined {
  let text = '';
  let position = start;
  for (; position + 4 <= end; position += 4) {
    const a = bytes[position] as number;
    const b = bytes[position + 1] as number;
    const c = bytes[position + 2] as number;
    const d = bytes[position + 3] as number;
    if ((a | b | c | d) >= 0x80) return undefined;
    text += String.fromCharCode(a, b, c, d);
  }
  for (; position < end; position++) {
    const byte = bytes[position] as number;
    if (byte >= 0x80) return undefined;
    text += String.fromCharCode(byte);
  }
  return text;
}
