import { varintSize } from './format.js';
import { utf8Length } from './platform.js';
import { MAX_LOOP_CHARACTERS, type Writer } from './writer.js';

/** @internal A writer that only counts, for messages that travel as objects. */
export class Sizer implements Writer {
  depth = 0;
  size = 0;

  tag(tag: number): void {
    if (tag !== 0) this.size += varintSize(tag);
  }

  uint32(tag: number, value: number): void {
    this.tag(tag);
    this.size += varintSize(value);
  }

  varint64(tag: number, low: number, high: number): void {
    this.tag(tag);
    this.size += high === 0 ? varintSize(low >>> 0) : ((70 - Math.clz32(high)) / 7) | 0;
  }

  fixed32(tag: number): void {
    this.tag(tag);
    this.size += 4;
  }

  float(tag: number): void {
    this.fixed32(tag);
  }

  double(tag: number): void {
    this.tag(tag);
    this.size += 8;
  }

  bytes(tag: number, value: Uint8Array): void {
    this.uint32(tag, value.length);
    this.size += value.length;
  }

  string(tag: number, text: string): void {
    const length = text.length <= MAX_LOOP_CHARACTERS && isAscii(text) ? text.length : utf8Length(text);
    this.uint32(tag, length);
    this.size += length;
  }

  open(tag: number): number {
    this.tag(tag);
    return this.size;
  }

  close(start: number): void {
    this.size += varintSize(this.size - start);
  }

  insert(_value: Uint8Array, size: number): void {
    this.size += size;
  }
}

function isAscii(text: string): boolean {
  let bits = 0;
  for (let i = 0; i < text.length; i++) bits |= text.charCodeAt(i);
  return bits < 0x80;
}
