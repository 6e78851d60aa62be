import { allocate } from '../../platform/bytes.js';
import { copyBytes, readUint32 } from '../../util/bytes.js';
import { HEADER_BYTES } from './protocol.js';

export interface RecordHandler {
  /** False once nothing that arrives matters. */
  readonly isReading: boolean;
  /** A record begins. Returns whether its body is wanted, and throws if the peer may not send it. */
  admit(kind: number, id: number, length: number): boolean;
  /** The body is `bytes[start..end]`, and is valid only until this returns. */
  onRecord(kind: number, id: number, bytes: Uint8Array, start: number, end: number): void;
}

/** Finds the records in frames, wherever those were cut. */
export class RecordReader {
  readonly #handler: RecordHandler;
  readonly #header = new Uint8Array(HEADER_BYTES);
  #headerLength = 0;
  #kind = 0;
  #id = 0;
  /** Of a body that spans frames: how much is still to come, and where it is gathered if it is wanted. */
  #missing = 0;
  #body: Uint8Array | undefined;

  constructor(handler: RecordHandler) {
    this.#handler = handler;
  }

  read(frame: Uint8Array): void {
    for (let at = 0; at < frame.length && this.#handler.isReading; ) {
      if (this.#missing > 0) at = this.#gatherBody(frame, at);
      else if (this.#headerLength > 0 || frame.length - at < HEADER_BYTES) at = this.#gatherHeader(frame, at);
      else at = this.#begin(frame, at, frame, at + HEADER_BYTES);
    }
  }

  #gatherHeader(frame: Uint8Array, at: number): number {
    const end = Math.min(at + HEADER_BYTES - this.#headerLength, frame.length);
    copyBytes(frame, at, end, this.#header, this.#headerLength);
    this.#headerLength = (this.#headerLength + end - at) % HEADER_BYTES;
    return this.#headerLength === 0 ? this.#begin(this.#header, 0, frame, end) : end;
  }

  #begin(header: Uint8Array, headerAt: number, frame: Uint8Array, start: number): number {
    const kind = header[headerAt] as number;
    const id = readUint32(header, headerAt + 1);
    const length = readUint32(header, headerAt + 5);
    const isWanted = this.#handler.admit(kind, id, length);
    if (start + length <= frame.length) {
      if (isWanted) this.#handler.onRecord(kind, id, frame, start, start + length);
      return start + length;
    }
    this.#kind = kind;
    this.#id = id;
    this.#missing = length;
    this.#body = isWanted ? allocate(length) : undefined;
    return start;
  }

  #gatherBody(frame: Uint8Array, at: number): number {
    const body = this.#body;
    const end = Math.min(at + this.#missing, frame.length);
    if (body !== undefined) copyBytes(frame, at, end, body, body.length - this.#missing);
    this.#missing -= end - at;
    if (this.#missing === 0 && body !== undefined) {
      this.#body = undefined;
      this.#handler.onRecord(this.#kind, this.#id, body, 0, body.length);
    }
    return end;
  }
}
