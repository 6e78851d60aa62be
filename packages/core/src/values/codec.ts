import { allocate, allocateAlone, type Bytes } from '../platform/bytes.js';
import { copyBytes, copyOf, NO_BYTES } from '../util/bytes.js';
import { checkSendSize, DEFAULT_LIMITS, type Limits } from './limits.js';

/**
 * Turns one type of message into bytes and back. `Input` is what may be sent, and `Output` what is
 * received. Only `encode` and `decode` are required; the rest saves copies.
 */
export interface Codec<Input = unknown, Output = Input> {
  /** The format's name in the content type, such as `json`. Left out for protobuf and for raw bytes. */
  readonly contentSubtype?: string | undefined;
  encode(message: Input): Uint8Array;
  /** The result may hold views of `bytes`. */
  decode(bytes: Uint8Array): Output;
  /** Calls `sink.reserve` once with the exact size, fills all of that room and returns the size. */
  encodeInto?(message: Input, sink: MessageSink): number;
  /** Decodes from memory that is about to be reused: the result holds no view of it. */
  decodeCopy?(bytes: Bytes, start: number, end: number): Output;
  /** Lets messages travel as objects, and be kept for retries without being serialized. */
  readonly objects?: ObjectCodec<Input, Output> | undefined;
}

/** What a codec needs so that its messages can travel as objects. */
export interface ObjectCodec<Input = unknown, Output = Input> {
  /** Codecs whose identities are `===` take one another's objects. Between others, messages go through bytes. */
  readonly identity: unknown;
  /** What `decode(encode(message))` would give, sharing nothing mutable with `message`. It may be sent again. */
  clone(message: Input): Output;
  /** The length that `encode` would give. */
  sizeOf(message: Input): number;
  /** Makes what may be sent fit to be received, where it is handed over uncopied. Default: the message as it is. */
  complete?(message: Input): Output;
}

/** Memory that a transport supplies for one message. */
export interface MessageSink {
  /** Points `bytes` and `offset` at room for `size` bytes, or throws if the message may not be sent. */
  reserve(size: number): void;
  readonly bytes: Bytes;
  readonly offset: number;
}

/**
 * Encodes with any codec into a sink, and returns the size. The sink is never asked for more than `limits` allow.
 * If this throws, the reserved room holds nothing of use.
 */
export function encodeMessage(
  codec: Codec,
  message: unknown,
  sink: MessageSink,
  limits: Limits = DEFAULT_LIMITS,
): number {
  if (codec.encodeInto !== undefined) {
    const room = new Reservation(sink, limits);
    const size = codec.encodeInto(message, room);
    if (size !== undefined && size === room.size) return size;
    throw new TypeError("the codec's encodeInto() must fill the room that it reserves, and return its size");
  }
  const encoded = codec.encode(message);
  if (!(encoded instanceof Uint8Array)) throw new TypeError("the codec's encode() must return a Uint8Array");
  checkSendSize(encoded.length, limits);
  sink.reserve(encoded.length);
  copyBytes(encoded, 0, encoded.length, sink.bytes, sink.offset);
  return encoded.length;
}

/** Encodes a message into memory of its own, after `headroom` bytes that are left for the caller to fill. */
export function encodeAlone(codec: Codec, message: unknown, limits: Limits, headroom = 0): Bytes {
  const sink = {
    bytes: NO_BYTES,
    offset: headroom,
    reserve(size: number): void {
      // A receiver in this thread keeps a message uncopied only if it fills its ArrayBuffer.
      sink.bytes = headroom === 0 ? allocateAlone(size) : allocate(headroom + size);
    },
  };
  encodeMessage(codec, message, sink, limits);
  return sink.bytes;
}

/** A copy that is still a message, for one that has to wait before it is encoded. */
export function copyMessage(message: unknown, codec: Codec): unknown {
  if (codec.objects !== undefined) return codec.objects.clone(message);
  const bytes = codec.encode(message);
  return codec.decode(copyOf(bytes, 0, bytes.length));
}

/** Holds a codec to what it reserved: a wrong count would send memory that holds another call's bytes. */
class Reservation implements MessageSink {
  bytes = NO_BYTES;
  offset = 0;
  size: number | undefined;
  readonly #sink: MessageSink;
  readonly #limits: Limits;

  constructor(sink: MessageSink, limits: Limits) {
    this.#sink = sink;
    this.#limits = limits;
  }

  reserve(size: number): void {
    if (this.size !== undefined || size >>> 0 !== size) {
      throw new TypeError("the codec's encodeInto() must call reserve() once, with a whole number of bytes");
    }
    checkSendSize(size, this.#limits);
    this.#sink.reserve(size);
    this.bytes = this.#sink.bytes;
    this.offset = this.#sink.offset;
    this.size = size;
  }
}
