import type { Bytes } from '@switchyard/core/wire';
import { putBytes, putVarint, varintSize } from './format.js';
import { utf8Length, writeUtf8 } from './platform.js';

/** Up to this many characters, a loop is quicker than two calls into native code. */
export const MAX_LOOP_CHARACTERS = 48;
/** A tag and the longest number. */
const MAX_FIELD_BYTES = 15;
const FIRST_DRAFT_BYTES = 1024;
/** A writer that has grown past either of these is not kept for the next message. */
const MAX_KEPT_BYTES = 256 * 1024;
const MAX_KEPT_INSERTS = 16 * 1024;

/** Takes the fields of one message. Generated code only passes it on. */
export interface Writer {
  /** The bytes that it has been given. */
  readonly size: number;
  /** @internal How many messages are open. */
  depth: number;
  /** @internal The values of a packed list have the tag 0, which is not written. */
  tag(tag: number): void;
  /** @internal */
  uint32(tag: number, value: number): void;
  /** @internal */
  varint64(tag: number, low: number, high: number): void;
  /** @internal */
  fixed32(tag: number, value: number): void;
  /** @internal */
  float(tag: number, value: number): void;
  /** @internal */
  double(tag: number, value: number): void;
  /** @internal */
  bytes(tag: number, value: Uint8Array): void;
  /** @internal */
  string(tag: number, text: string): void;
  /** @internal Starts a length-prefixed value. Returns what `close` needs. */
  open(tag: number): number;
  /** @internal */
  close(place: number): void;
  /** @internal Adds fields that are already encoded. */
  insert(value: Uint8Array, size: number): void;
}

let idle: Encoder | undefined;

/**
 * @internal Encodes one message, reading each of its fields once. Tags, numbers and short text go into a draft. Bytes, long
 * text and the tails of long lengths are only noted, as inserts. Then the size is known, and `copyTo` puts the draft
 * and the inserts together in the transport's memory.
 */
export class Encoder implements Writer {
  depth = 0;
  #draft = new Uint8Array(FIRST_DRAFT_BYTES);
  #view = new DataView(this.#draft.buffer);
  #position = 0;
  /** A number stands for its varint. */
  readonly #inserts: (Uint8Array | string | number)[] = [];
  readonly #insertPositions: number[] = [];
  readonly #insertSizes: number[] = [];
  #insertCount = 0;
  #insertedBytes = 0;

  /** A writer that nobody else is using, not even further up the stack. */
  static acquire(): Encoder {
    const writer = idle ?? new Encoder();
    idle = undefined;
    return writer;
  }

  /** After an error, a writer is simply dropped. */
  recycle(): void {
    if (this.#draft.length > MAX_KEPT_BYTES || this.#insertCount > MAX_KEPT_INSERTS) return;
    for (let i = 0; i < this.#insertCount; i++) this.#inserts[i] = 0;
    this.#position = this.#insertCount = this.#insertedBytes = 0;
    idle = this;
  }

  get size(): number {
    return this.#position + this.#insertedBytes;
  }

  /** Starts a field, and makes room for any number after it. */
  tag(tag: number): void {
    if (this.#position + MAX_FIELD_BYTES + MAX_LOOP_CHARACTERS > this.#draft.length) this.#grow();
    if (tag >= 0x80) this.#position = putVarint(this.#draft, this.#position, tag);
    else if (tag !== 0) this.#draft[this.#position++] = tag;
  }

  uint32(tag: number, value: number): void {
    this.tag(tag);
    if (value < 0x80) this.#draft[this.#position++] = value;
    else this.#position = putVarint(this.#draft, this.#position, value);
  }

  varint64(tag: number, low: number, high: number): void {
    this.tag(tag);
    const draft = this.#draft;
    let position = this.#position;
    let restLow = low;
    for (let restHigh = high; restHigh !== 0; restHigh >>>= 7) {
      draft[position++] = restLow | 0x80;
      restLow = (restLow >>> 7) | (restHigh << 25);
    }
    this.#position = putVarint(draft, position, restLow >>> 0);
  }

  fixed32(tag: number, value: number): void {
    this.tag(tag);
    this.#view.setInt32(this.#position, value, true);
    this.#position += 4;
  }

  float(tag: number, value: number): void {
    this.tag(tag);
    this.#view.setFloat32(this.#position, value, true);
    this.#position += 4;
  }

  double(tag: number, value: number): void {
    this.tag(tag);
    this.#view.setFloat64(this.#position, value, true);
    this.#position += 8;
  }

  bytes(tag: number, value: Uint8Array): void {
    const length = value.length;
    this.uint32(tag, length);
    this.insert(value, length);
  }

  string(tag: number, text: string): void {
    this.tag(tag);
    if (text.length <= MAX_LOOP_CHARACTERS && this.#draftAscii(text)) return;
    const length = utf8Length(text);
    this.uint32(0, length);
    this.insert(text, length);
  }

  open(tag: number): number {
    this.uint32(tag, 0);
    this.insert(0, 0);
    const place = this.#insertCount - 1;
    // Until it is closed, the insert holds where the content starts.
    this.#inserts[place] = this.size;
    return place;
  }

  /** The length's first byte has its place in the draft, and any others are inserted after that. */
  close(place: number): void {
    const length = this.size - (this.#inserts[place] as number);
    const first = (this.#insertPositions[place] as number) - 1;
    if (length < 0x80) {
      this.#draft[first] = length;
      if (place === this.#insertCount - 1) this.#insertCount = place;
      return;
    }
    const size = varintSize(length) - 1;
    this.#draft[first] = length | 0x80;
    this.#inserts[place] = length >>> 7;
    this.#insertSizes[place] = size;
    this.#insertedBytes += size;
  }

  insert(value: Uint8Array | string | number, size: number): void {
    const place = this.#insertCount++;
    this.#inserts[place] = value;
    this.#insertPositions[place] = this.#position;
    this.#insertSizes[place] = size;
    this.#insertedBytes += size;
  }

  /** Fills exactly `size` bytes: the memory around them belongs to other calls. */
  copyTo(target: Bytes, start: number): void {
    let offset = start;
    let copied = 0;
    for (let i = 0; i < this.#insertCount; i++) {
      const size = this.#insertSizes[i] as number;
      if (size === 0) continue;
      const position = this.#insertPositions[i] as number;
      putBytes(this.#draft, copied, position, target, offset);
      offset += position - copied;
      copied = position;
      const value = this.#inserts[i] as Uint8Array | string | number;
      if (typeof value === 'number') putVarint(target, offset, value);
      else if (typeof value === 'string') writeUtf8(value, size, target, offset);
      else if (value.length === size) target.set(value, offset);
      else throw new Error('The message changed while it was being encoded: some bytes were resized or transferred');
      offset += size;
    }
    putBytes(this.#draft, copied, this.#position, target, offset);
  }

  #draftAscii(text: string): boolean {
    const draft = this.#draft;
    const start = this.#position + 1;
    const length = text.length;
    let bits = 0;
    for (let i = 0; i < length; i++) {
      const code = text.charCodeAt(i);
      draft[start + i] = code;
      bits |= code;
    }
    if (bits >= 0x80) return false;
    draft[start - 1] = length;
    this.#position = start + length;
    return true;
  }

  #grow(): void {
    const draft = new Uint8Array(this.#draft.length * 4);
    draft.set(this.#draft);
    this.#draft = draft;
    this.#view = new DataView(draft.buffer);
  }
}
