import { Metadata, type MetadataValue } from '@switchyard/core';
import { isBinaryName, isReservedName } from '@switchyard/core/internal';
import { Violation } from './frames.js';

// A field is a 32-bit length and that many bytes. Metadata is fields to the end of the payload: name, value, ...

const LENGTH_BYTES = 4;
/** Up to this length, a loop is quicker than a native call. */
const MAX_LOOP_LENGTH = 48;
/** No transport lets these into a name or a text value, so an application that forwards or logs one need not check. */
const LINE_BREAK = /[\0\r\n]/;

export function textFieldBytes(text: string): number {
  return LENGTH_BYTES + Buffer.byteLength(text);
}

/** Writes a field of UTF-8, and returns where it ends. */
export function writeTextField(bytes: Buffer, offset: number, text: string): number {
  const start = offset + LENGTH_BYTES;
  const length = bytes.write(text, start, Buffer.byteLength(text));
  bytes.writeUInt32LE(length, offset);
  return start + length;
}

/** Also runs the marshallers of binary values, which may throw, so that `writeMetadata` cannot. */
export function metadataBytes(metadata: Metadata | undefined): number {
  if (metadata === undefined || metadata.size === 0) return 0;
  let size = 0;
  metadata.forEach((value, name) => {
    size += 2 * LENGTH_BYTES + name.length + value.length;
  });
  return size;
}

export function writeMetadata(bytes: Buffer, offset: number, metadata: Metadata | undefined): void {
  if (metadata === undefined || metadata.size === 0) return;
  let position = offset;
  metadata.forEach((value, name) => {
    position = writeField(bytes, writeField(bytes, position, name), value);
  });
}

function writeField(bytes: Buffer, offset: number, value: MetadataValue): number {
  const { length } = value;
  const start = bytes.writeUInt32LE(length, offset);
  if (typeof value !== 'string') bytes.set(value, start);
  else if (length > MAX_LOOP_LENGTH) bytes.write(value, start, length, 'latin1');
  else for (let i = 0; i < length; i++) bytes[start + i] = value.charCodeAt(i);
  return start + length;
}

/** Reads fields from a private copy of a payload, made in one native call, which the peer cannot change. */
export class FieldReader {
  readonly #content: string;
  #position = 0;

  constructor(bytes: Buffer, start: number, end: number) {
    this.#content = bytes.toString('latin1', start, end);
  }

  text(): string {
    return Buffer.from(this.#next(), 'latin1').toString();
  }

  /** Reads all that remains. */
  metadata(): Metadata {
    const fields: MetadataValue[] = [];
    while (this.#position < this.#content.length) {
      const name = this.#next().toLowerCase();
      const value = this.#next();
      // Were these kept and forwarded, they would speak for another transport's protocol.
      if (name === '' || name[0] === ':' || isReservedName(name)) continue;
      const isBinary = isBinaryName(name);
      if (LINE_BREAK.test(name) || (!isBinary && LINE_BREAK.test(value))) {
        throw new Violation('metadata that holds a line break or a NUL');
      }
      fields.push(name, isBinary ? Buffer.from(value, 'latin1') : value);
    }
    return Metadata.received(fields);
  }

  #next(): string {
    const content = this.#content;
    const at = this.#position;
    const start = at + LENGTH_BYTES;
    const low = content.charCodeAt(at) | (content.charCodeAt(at + 1) << 8) | (content.charCodeAt(at + 2) << 16);
    const end = start + low + content.charCodeAt(at + 3) * 2 ** 24;
    // A length that is itself cut short is NaN.
    if (!(end <= content.length)) throw new Violation('a field that overruns its frame');
    this.#position = end;
    return content.slice(start, end);
  }
}

export function readMetadata(bytes: Buffer, start: number, end: number): Metadata {
  return start === end ? new Metadata() : new FieldReader(bytes, start, end).metadata();
}
