import { allocate, type Bytes } from '@switchyard/core/wire';
import { readAscii } from './ascii.js';
import { tooDeep } from './checks.js';
import { END_GROUP, FIXED32, FIXED64, LENGTH_PREFIXED, MAX_DEPTH, putBytes, START_GROUP, VARINT } from './format.js';
import { isEncodingOf, readUtf8 } from './platform.js';
import { addUnknownField } from './unknown-fields.js';

const floatBits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** Reads one message. No read passes `end`, which is the end of the innermost length-prefixed value. */
export class Reader {
  /** @internal Fields that started as undefined would make V8 check their kind at every use. */
  declare private readonly source: Bytes;
  readonly #copiesBytes: boolean;
  /** @internal */
  position = 0;
  /** @internal */
  end = 0;
  /** @internal How many messages are open. */
  depth = 0;
  /** @internal What `tag` last read. */
  lastTag = 0;
  /** @internal The tag that will end the group that is being read, or 0. */
  endTag = 0;
  /** @internal The upper half of the value that `varint64` last read. */
  high = 0;

  /** @internal */
  constructor(bytes: Bytes, start: number, end: number, copiesBytes: boolean) {
    this.source = bytes;
    this.#copiesBytes = copiesBytes;
    this.position = start;
    this.end = end;
  }

  hasMore(): boolean {
    return this.position < this.end;
  }

  tag(): number {
    const tag = this.uint32();
    this.lastTag = tag;
    return tag;
  }

  /** @internal Reads a varint and returns its lower half, signed. */
  int32(): number {
    const position = this.position;
    if (position < this.end) {
      const byte = this.source[position] as number;
      if (byte < 0x80) {
        this.position = position + 1;
        return byte;
      }
    }
    return this.varint64();
  }

  /** @internal Reads a tag or a length. */
  uint32(): number {
    const position = this.position;
    if (position < this.end) {
      const byte = this.source[position] as number;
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

  /** @internal Returns the lower half, and leaves the upper one in `high`. */
  varint64(): number {
    const bytes = this.source;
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

  /** @internal */
  fixed32(): number {
    const bytes = this.source;
    const at = this.#advance(4);
    const low = (bytes[at] as number) | ((bytes[at + 1] as number) << 8);
    return low | ((bytes[at + 2] as number) << 16) | ((bytes[at + 3] as number) << 24);
  }

  /** @internal */
  float(): number {
    floatBits.setInt32(0, this.fixed32(), true);
    return floatBits.getFloat32(0, true);
  }

  /** @internal */
  double(): number {
    floatBits.setInt32(0, this.fixed32(), true);
    floatBits.setInt32(4, this.fixed32(), true);
    return floatBits.getFloat64(0, true);
  }

  /** @internal */
  bytes(): Bytes {
    const start = this.#advance(this.uint32());
    const end = this.position;
    return this.#copiesBytes || start === end ? copyOf(this.source, start, end) : this.source.subarray(start, end);
  }

  /** @internal Invalid UTF-8 is an error if the field is named, and becomes U+FFFD if not. */
  string(verifiedField: string | undefined): string {
    const bytes = this.source;
    const start = this.#advance(this.uint32());
    const end = this.position;
    const ascii = readAscii(bytes, start, end);
    if (ascii !== undefined) return ascii;
    const text = readUtf8(bytes, start, end);
    if (verifiedField !== undefined && text.includes('\ufffd') && !isEncodingOf(text, bytes.subarray(start, end))) {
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

  /** Like `hasMore`, within what `enter` began, which it leaves at the end. */
  staysWithin(outerEnd: number): boolean {
    if (this.position < this.end) return true;
    this.end = outerEnd;
    return false;
  }

  /** Takes a tag that the message's type does not declare: the end of its group, or a field to be sent on. */
  keepUnknown(message: object): void {
    const tag = this.lastTag;
    const start = this.position;
    if (tag === this.endTag && tag !== 0) {
      this.endTag = 0;
      this.end = start;
      return;
    }
    this.skip(tag, this.depth - 1);
    this.keepSince(start, tag, message);
  }

  /** @internal Files all that was read since `start` as the value of an unknown field. */
  keepSince(start: number, tag: number, message: object): void {
    addUnknownField(message, tag, this.source, start, this.position);
  }

  /** @internal Passes over a field's value. */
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

/** A copy that is the application's for ever. */
export function copyOf(source: Uint8Array, start: number, end: number): Bytes {
  const copy = allocate(end - start);
  putBytes(source, start, end, copy, 0);
  return copy;
}

export function truncated(): RangeError {
  return new RangeError('the data ends in the middle of a field');
}
