import { asBuffer, type Bytes } from '../platform/bytes.js';
import { encodeUtf8, utf8Length, writeUtf8 } from '../platform/encodings.js';
import { copyOf } from '../util/bytes.js';
import type { Codec } from './codec.js';

/** Messages are the bytes themselves. */
export const bytesCodec: Codec<Uint8Array, Bytes> = {
  encode: checkBytes,
  decode: asBuffer,
  decodeCopy: copyOf,
  objects: {
    identity: 'bytes',
    clone: (message) => copyOf(checkBytes(message), 0, message.length),
    sizeOf: (message) => checkBytes(message).length,
  },
};

/** Messages are JSON values, sent as `application/grpc+json`. `T` is a promise by the caller and is not checked. */
export function jsonCodec<T = unknown>(): Codec<T> {
  return json as Codec<T>;
}

const utf8 = /* @__PURE__ */ new TextDecoder('utf-8', { fatal: true });

const json: Codec = {
  contentSubtype: 'json',
  encode: (message) => encodeUtf8(stringify(message)),
  decode: (bytes) => JSON.parse(utf8.decode(bytes)),
  decodeCopy: (bytes, start, end) => json.decode(bytes.subarray(start, end)),
  encodeInto(message, sink) {
    const text = stringify(message);
    sink.reserve(utf8Length(text));
    return writeUtf8(text, sink.bytes, sink.offset);
  },
};

function checkBytes(message: Uint8Array): Uint8Array {
  if (message instanceof Uint8Array) return message;
  throw new TypeError(`a raw message must be a Uint8Array, not ${typeof message}`);
}

function stringify(message: unknown): string {
  const text = JSON.stringify(message);
  if (text === undefined) throw new TypeError(`JSON cannot hold a message of type ${typeof message}`);
  return text;
}
