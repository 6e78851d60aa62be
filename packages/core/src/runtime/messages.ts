import type { Codec } from '../codec.js';

/** Takes over a message that arrived as an object, going through bytes if its sender used a different codec. */
export function adoptObject(message: unknown, senderCodec: Codec, codec: Codec): unknown {
  if (senderCodec === codec) return message;
  const isShared = codec.objects !== undefined && codec.objects.identity === senderCodec.objects?.identity;
  return isShared ? message : codec.decode(senderCodec.encode(message));
}

export function isIterable(value: unknown): value is Iterable<unknown> | AsyncIterable<unknown> {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false;
  return Symbol.asyncIterator in value || Symbol.iterator in value;
}
