import { randomBytes } from 'node:crypto';
import type { Codec } from '@switchyard/core';

/** The suite's message. Its encoding is the payload itself, so sizes are exact and may be zero. */
export interface Note {
  readonly payload: Buffer;
}

export const KIB = 1024;
export const MIB = 1024 * KIB;

/** The least that a codec can offer. Neither direction copies, so a transport that fails to shows it. */
export const plainCodec: Codec<Note> = {
  encode: ({ payload }) => payload,
  decode: (bytes) => ({ payload: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) }),
};

/** All that a codec can offer. */
export const richCodec: Codec<Note> = {
  ...plainCodec,
  encodeInto({ payload }, sink) {
    sink.reserve(payload.length);
    return payload.copy(sink.bytes, sink.offset);
  },
  decodeCopy: (bytes, start, end) => ({ payload: Buffer.from(bytes.subarray(start, end)) }),
  objects: {
    identity: Symbol('note'),
    clone: ({ payload }) => ({ payload: Buffer.from(payload) }),
    sizeOf: ({ payload }) => payload.length,
  },
};

export const CODECS = { 'a codec with object support': richCodec, 'a bytes-only codec': plainCodec };

/** A prime, so that misplacing a chunk whose size is a power of two changes the content. */
const NOISE_BYTES = 65_537;
let noise: Buffer | undefined;

/** Bytes that do not compress, and that differ with `tag`. */
export function payload(size: number, tag = 0): Buffer {
  noise ??= randomBytes(NOISE_BYTES);
  const bytes = Buffer.allocUnsafe(size).fill(noise);
  if (size >= 4) bytes.writeUInt32BE(tag);
  return bytes;
}

export function payloads(count: number, size = 16): Buffer[] {
  return Array.from({ length: count }, (_, tag) => payload(size, tag));
}

export function note(size = 16, tag = 0): Note {
  return { payload: payload(size, tag) };
}

export function notes(count: number, size = 16): Note[] {
  return Array.from({ length: count }, (_, tag) => note(size, tag));
}
