import { copyBytes, NO_BYTES } from '@switchyard/core/internal';
import { varintSize } from './wire.js';

/** Up to this many characters, a loop is quicker than a call into native code. */
const MAX_LOOP_CHARACTERS = 32;
/** A writer that has noted more lengths than this is not kept for the next message. */
const MAX_KEPT_LENGTHS = 64 * 1024;

let idle: Writer | undefined;

/**
 * Encodes one message in two passes. The first measures it and notes each length prefix; the second writes it
 * and takes the lengths in the same order. A getter may answer differently the second time, and the memory
 * around the message belongs to other calls, so every write is checked against the end.
 */
export class Writer {
  #bytes: Buffer = NO_BYTES;
  #position = 0;
  #end = 0;
  readonly #lengths: number[] = [];
  #noted = 0;
  #taken = 0;

  /** A writer that nobody else is using, not even further up the stack. */
  static acquire(): Writer {
    const writer = idle ?? new Writer();
    idle = undefined;
    return writer;
  }

  /** After an error, a writer is simply dropped. */
  recycle(): void {
    if (this.#noted > MAX_KEPT_LENGTHS) return;
    this.#noted = 0;
    idle = this;
  }

  /** Keeps the place of a length that is known only once the content has been measured. */
  reserveLength(): number {
    this.#lengths[this.#noted] = 0;
    return this.#noted++;
  }

  /** Returns the size of the content with its prefix. */
  noteLength(place: number, length: number): number {
    this.#lengths[place] = length;
    return varintSize(length) + length;
  }

  measureString(text: string): number {
    return this.noteLength(this.#noted++, isShortAscii(text) ? text.length : Buffer.byteLength(text));
  }

  start(bytes: Buffer, offset: number, size: number): void {
    this.#bytes = bytes;
    this.#position = offset;
    this.#end = offset + size;
    this.#taken = 0;
  }

  finish(): void {
    this.close(this.#end);
    this.#bytes = NO_BYTES;
  }

  /** Writes the next noted length, and returns where its content must end. */
  open(): number {
    const length = this.#takeLength();
    return this.#position + length;
  }

  close(end: number): void {
    if (this.#position !== end) throw changed();
  }

  byte(value: number): void {
    if (this.#position >= this.#end) throw changed();
    this.#bytes[this.#position++] = value;
  }

  uint32(value: number): void {
    if (value < 0x80) this.byte(value);
    else this.#longVarint(value);
  }

  varint64(low: number, high: number): void {
    if (high === 0) {
      this.uint32(low >>> 0);
      return;
    }
    const bytes = this.#bytes;
    const position = this.#advance(4);
    bytes[position] = low | 0x80;
    bytes[position + 1] = (low >>> 7) | 0x80;
    bytes[position + 2] = (low >>> 14) | 0x80;
    bytes[position + 3] = (low >>> 21) | 0x80;
    const rest = high >>> 3;
    this.byte((low >>> 28) | ((high & 7) << 4) | (rest === 0 ? 0 : 0x80));
    if (rest !== 0) this.uint32(rest);
  }

  fixed32(value: number): void {
    const bytes = this.#bytes;
    const position = this.#advance(4);
    bytes[position] = value;
    bytes[position + 1] = value >>> 8;
    bytes[position + 2] = value >>> 16;
    bytes[position + 3] = value >>> 24;
  }

  float(value: number): void {
    this.#bytes.writeFloatLE(value, this.#advance(4));
  }

  double(value: number): void {
    this.#bytes.writeDoubleLE(value, this.#advance(8));
  }

  bytes(value: Uint8Array): void {
    const length = value.length;
    this.uint32(length);
    copyBytes(value, 0, length, this.#bytes, this.#advance(length));
  }

  string(text: string): void {
    const length = this.#takeLength();
    const bytes = this.#bytes;
    const position = this.#advance(length);
    const isAscii = length === text.length;
    if (isAscii && length <= MAX_LOOP_CHARACTERS) {
      for (let i = 0; i < length; i++) bytes[position + i] = text.charCodeAt(i);
    } else if (length < text.length || bytes.write(text, position, length, isAscii ? 'latin1' : 'utf8') !== length) {
      throw changed();
    }
  }

  #longVarint(value: number): void {
    const bytes = this.#bytes;
    let position = this.#advance(varintSize(value));
    let rest = value;
    for (; rest >= 0x80; rest >>>= 7) bytes[position++] = rest | 0x80;
    bytes[position] = rest;
  }

  #takeLength(): number {
    if (this.#taken === this.#noted) throw changed();
    const length = this.#lengths[this.#taken++] as number;
    this.uint32(length);
    return length;
  }

  /** Claims `length` bytes and returns where they start. */
  #advance(length: number): number {
    const start = this.#position;
    if (length > this.#end - start) throw changed();
    this.#position = start + length;
    return start;
  }
}

function isShortAscii(text: string): boolean {
  if (text.length > MAX_LOOP_CHARACTERS) return false;
  let bits = 0;
  for (let i = 0; i < text.length; i++) bits |= text.charCodeAt(i);
  return bits < 0x80;
}

function changed(): Error {
  return new Error('The message changed while it was being encoded: its getters must give the same value each time');
}
