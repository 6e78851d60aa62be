import type { ReadableBuffer } from '../buffers/readable-buffer.js';
import type { Codec } from '../values/codec.js';

/** Takes over a message that arrived as an object, going through bytes if its sender used a different codec. */
export function adoptObject(message: unknown, senderCodec: Codec, codec: Codec): unknown {
  if (senderCodec === codec) return message;
  const isShared = codec.objects !== undefined && codec.objects.identity === senderCodec.objects?.identity;
  return isShared ? message : codec.decode(senderCodec.encode(message));
}

/** Decodes a message that arrived as bytes. The buffer is released, unless a message now borrows its memory. */
export function decodeReceived(buffer: ReadableBuffer, codec: Codec, borrow: boolean): unknown {
  let isLent = false;
  try {
    const message = buffer.readMessage(codec, borrow);
    isLent = borrow;
    return message;
  } finally {
    if (!isLent) buffer.release();
  }
}
