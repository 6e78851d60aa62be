import { asBuffer, type Bytes, type Codec, type MessageSink, type ObjectCodec } from '@switchyard/core/wire';
import { kindOf, wrongValue } from './checks.js';
import { type Describe, descriptorsOf } from './descriptors.js';
import type { EnumField } from './enums.js';
import { type MessageDefinition, MessageField, type MessageFieldType } from './message-field.js';
import { Reader } from './reader.js';
import { Sizer } from './sizer.js';
import { type CodeVersion, checkVersion } from './version.js';
import { Encoder } from './writer.js';

/** The codec of a message type, which has every optional ability of a `Codec`. */
export interface MessageCodec<Input = Record<string, unknown>, Output = Input> extends Codec<Input, Output> {
  encode(message: Input): Bytes;
  encodeInto(message: Input, sink: MessageSink): number;
  decodeCopy(bytes: Bytes, start: number, end: number): Output;
  readonly objects: ObjectCodec<Input, Output>;
}

/** A message type of a .proto file, generated or loaded. */
export interface ProtoMessage<Input = Record<string, unknown>, Output = Input> extends MessageCodec<Input, Output> {
  /** The full name, such as `shop.Order`. */
  readonly typeName: string;
  /** The serialized `FileDescriptorProto`s of its file and of all that the file imports. */
  descriptors(): readonly Uint8Array[];
  /** For generated code. */
  readonly field: MessageFieldType;
}

/** Makes a message type. For generated code. */
export function defineMessage<Input, Output, const Key extends string = never>(
  version: CodeVersion,
  typeName: string,
  file: Describe,
  definition: MessageDefinition<Key>,
): ProtoMessage<Input, Output> {
  checkVersion(version, typeName);
  const message = createMessage(
    typeName,
    () => descriptorsOf(file),
    () => definition as MessageDefinition,
  );
  return message as ProtoMessage<unknown> as ProtoMessage<Input, Output>;
}

/** @internal `define` is called when the type is first used. */
export function createMessage(
  typeName: string,
  descriptors: () => readonly Uint8Array[],
  define: () => MessageDefinition,
): ProtoMessage {
  const field = new MessageField(typeName, define);

  function read(reader: Reader): Record<string, unknown> {
    try {
      return field.readFields(reader, undefined);
    } catch (cause) {
      throw new Error(`Cannot decode ${typeName}: ${(cause as Error).message}`, { cause });
    }
  }

  return {
    typeName,
    descriptors,
    field,
    encode: (message) => field.encode(message, typeName),
    encodeInto(message, sink) {
      const writer = Encoder.acquire();
      field.writeFields(writer, message, typeName);
      const { size } = writer;
      sink.reserve(size);
      writer.copyTo(sink.bytes, sink.offset);
      writer.recycle();
      return size;
    },
    decode(bytes) {
      // An ArrayBuffer or a DataView has no length, and would read as an empty message.
      if (!(bytes instanceof Uint8Array) && kindOf(bytes) !== 'Uint8Array') {
        throw wrongValue(`An encoded ${typeName}`, 'a Uint8Array', bytes);
      }
      return read(new Reader(asBuffer(bytes), 0, bytes.length, false));
    },
    decodeCopy: (bytes, start, end) => read(new Reader(bytes, start, end, true)),
    objects: new MessageObjects(field, typeName),
  };
}

class MessageObjects implements ObjectCodec<Record<string, unknown>> {
  readonly #field: MessageField;
  #identity: symbol | undefined;
  readonly clone: (message: unknown) => Record<string, unknown>;
  readonly sizeOf: (message: unknown) => number;

  constructor(field: MessageField, typeName: string) {
    this.#field = field;
    this.clone = (message) => field.clone(message, typeName);
    this.sizeOf = (message) => {
      const sizer = new Sizer();
      field.writeFields(sizer, message, typeName);
      return sizer.size;
    };
  }

  get identity(): symbol {
    this.#identity ??= identityOf(this.#field);
    return this.#identity;
  }
}

/** Equal for two types exactly when they, and all that they contain, are declared and received alike. */
function identityOf(root: MessageField): symbol {
  const reached = new Set<MessageField | EnumField>([root]);
  let text = 'switchyard.protobuf';
  for (const type of reached) {
    const definition = 'definition' in type ? type.definition : undefined;
    text += `:${(definition ?? (type as EnumField)).fingerprint}`;
    for (const { field } of definition?.uses?.() ?? []) reached.add(field as MessageField | EnumField);
  }
  return Symbol.for(text);
}
