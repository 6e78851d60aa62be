import { allocateAlone, type Bytes, readUint32 } from '@switchyard/core/internal';
import { PREFIX_BYTES } from '@switchyard/protocol';

/** Reads a body in pieces of exact sizes. */
export class BodyReader {
  readonly #reader: ReadableStreamDefaultReader<Uint8Array>;
  #rest: Uint8Array = new Uint8Array(0);

  constructor(body: ReadableStream<Uint8Array>) {
    this.#reader = body.getReader();
  }

  /** Waits for a byte or for the end. */
  async hasEnded(): Promise<boolean> {
    while (this.#rest.length === 0) {
      const { done, value } = await this.#reader.read();
      if (done) return true;
      this.#rest = value;
    }
    return false;
  }

  /** The flag and size of the next frame, or nothing at the end of the body. */
  async readPrefix(): Promise<[flag: number, size: number] | undefined> {
    const prefix = await this.read(PREFIX_BYTES);
    return prefix && [prefix[0] as number, readUint32(prefix, 1)];
  }

  /** Nothing if the body ends first. */
  async read(size: number): Promise<Bytes | undefined> {
    const bytes = allocateAlone(size);
    for (let filled = 0; filled < size; ) {
      if (this.#rest.length === 0 && (await this.hasEnded())) return undefined;
      const piece = this.#rest.subarray(0, size - filled);
      bytes.set(piece, filled);
      filled += piece.length;
      this.#rest = this.#rest.subarray(piece.length);
    }
    return bytes;
  }
}
