import type { Codec, MessageSink, ObjectCodec } from '@switchyard/core';
import { asBuffer, messageOf } from '@switchyard/core/internal';
import type { MessageType } from '../schema/model.js';
import { type Compiler, encode } from './compiler.js';
import { identityOf } from './identity.js';
import type { Message } from './layout.js';
import { Reader } from './reader.js';
import { Writer } from './writer.js';

/** The codec of a message type, which has every optional ability of a `Codec`. */
export interface MessageCodec<Input = Record<string, unknown>, Output = Input> extends Codec<Input, Output> {
  encode(message: Input): Buffer;
  encodeInto(message: Input, sink: MessageSink): number;
  decodeCopy(bytes: Buffer, start: number, end: number): Output;
  readonly objects: ObjectCodec<Input, Output>;
}

/** @internal */
export function createMessageCodec(type: MessageType, compiler: Compiler): MessageCodec {
  const name = type.fullName;
  const routines = compiler.routinesOf(type);

  function read(reader: Reader): Message {
    try {
      return routines.read(reader, 0, 0, undefined);
    } catch (cause) {
      throw new Error(`Cannot decode ${name}: ${messageOf(cause)}`, { cause });
    }
  }

  return {
    encode: (message) => encode(routines, message, 0, name),
    encodeInto(message, sink) {
      const writer = Writer.acquire();
      const size = routines.size(message, writer, 0, name);
      sink.reserve(size);
      writer.start(sink.bytes, sink.offset, size);
      routines.write(message, writer, 0, name);
      writer.finish();
      writer.recycle();
      return size;
    },
    decode: (bytes) => read(new Reader(asBuffer(bytes), 0, bytes.length, false)),
    decodeCopy: (bytes, start, end) => read(new Reader(bytes, start, end, true)),
    objects: new MessageObjects(type, compiler),
  };
}

class MessageObjects implements ObjectCodec<Message> {
  readonly #type: MessageType;
  readonly #compiler: Compiler;
  #identity: symbol | undefined;
  readonly clone: (message: Message) => Message;
  readonly sizeOf: (message: Message) => number;

  constructor(type: MessageType, compiler: Compiler) {
    const name = type.fullName;
    const routines = compiler.routinesOf(type);
    this.#type = type;
    this.#compiler = compiler;
    this.clone = (message) => routines.clone(message, 0, name);
    this.sizeOf = (message) => {
      const writer = Writer.acquire();
      const size = routines.size(message, writer, 0, name);
      writer.recycle();
      return size;
    };
  }

  get identity(): symbol {
    this.#identity ??= identityOf(this.#type, this.#compiler.conversion);
    return this.#identity;
  }
}
