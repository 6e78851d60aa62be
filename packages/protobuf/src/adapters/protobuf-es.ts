import type {
  DescFile,
  DescMessage,
  DescMethod,
  DescService,
  Message,
  MessageInitShape,
  MessageShape,
} from '@bufbuild/protobuf';
import type { Codec, Method, Service } from '@switchyard/core';
import { idempotencyOf } from '../schema/idempotency.js';
import { withImports } from '../schema/imports.js';
import { checkObject } from '../wire/checks.js';
import { objectsOf } from './protobuf-es-objects.js';

type CodecOf<Schema extends DescMessage> = Codec<MessageInitShape<Schema>, MessageShape<Schema>>;

type MethodOf<M extends DescMethod> = Method<
  CodecOf<M['input']>,
  CodecOf<M['output']>,
  M['methodKind'] extends infer Kind ? (Kind extends 'client_streaming' | 'bidi_streaming' ? true : false) : never,
  M['methodKind'] extends infer Kind ? (Kind extends 'server_streaming' | 'bidi_streaming' ? true : false) : never
>;

type ServiceOf<S extends DescService> = Service<{ readonly [Name in keyof S['method']]: MethodOf<S['method'][Name]> }>;

/**
 * The service that protoc-gen-es 2 generated, with the method names that it chose.
 * It is asynchronous so that programs which do not use protobuf-es never spend time loading it.
 */
export async function fromProtobufEs<S extends DescService>(service: S): Promise<ServiceOf<S>> {
  if (service?.kind !== 'service') {
    throw new TypeError('fromProtobufEs() takes a service from a _pb file that protoc-gen-es 2 or later generated');
  }
  const { create, fromBinary, isFieldSet, ScalarType, toBinary } = await import('@bufbuild/protobuf');
  const { FeatureSet_FieldPresence, FileDescriptorProtoSchema, MethodOptions_IdempotencyLevel } = await import(
    '@bufbuild/protobuf/wkt'
  );
  const library = { create, isFieldSet, ScalarType, required: FeatureSet_FieldPresence.LEGACY_REQUIRED };

  const codecOf = (schema: DescMessage): Codec => {
    const complete = (message: unknown): Message => create(schema, checkObject(message, schema.typeName) as Message);
    const codec: Codec = {
      encode: (message) => toBinary(schema, complete(message)),
      // From a Buffer, protobuf-es would cut Buffers, where its types and its other users have plain arrays.
      decode: (bytes) => fromBinary(schema, new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length)),
    };
    return { ...codec, objects: objectsOf(library, schema, codec, complete) };
  };
  const toMethod = ({ name, methodKind, input, output, idempotency }: DescMethod): Method => ({
    path: `/${service.typeName}/${name}`,
    requestStream: methodKind === 'client_streaming' || methodKind === 'bidi_streaming',
    responseStream: methodKind === 'server_streaming' || methodKind === 'bidi_streaming',
    requestCodec: codecOf(input),
    responseCodec: codecOf(output),
    idempotency: idempotencyOf(MethodOptions_IdempotencyLevel[idempotency]),
  });
  const adapted: Service = {
    name: service.typeName,
    methods: Object.fromEntries(service.methods.map((method) => [method.localName, toMethod(method)])),
    descriptors: () =>
      withImports<DescFile>([service.file], (file) => file.dependencies).map((file) =>
        toBinary(FileDescriptorProtoSchema, file.proto),
      ),
  };
  return adapted as ServiceOf<S>;
}
