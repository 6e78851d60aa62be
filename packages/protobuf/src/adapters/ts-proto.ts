import type { Codec, Method, Service } from '@switchyard/core';

import { asBuffer } from '@switchyard/core/internal';

import type { DeepPartial } from '../declared-types.js';
import { idempotencyOf } from '../schema/idempotency.js';
import { checkObject } from '../wire/checks.js';
import { describeTsProto, type TsProtoSchema } from './ts-proto-schema.js';

interface MessageFunctions {
  encode(message: never): { finish(): Uint8Array };
  decode(bytes: Uint8Array): unknown;
  fromPartial?(message: never): unknown;
}

interface MethodDefinition {
  readonly name: string;
  readonly requestType: MessageFunctions;
  readonly requestStream: boolean;
  readonly responseType: MessageFunctions;
  readonly responseStream: boolean;
}

interface Definition {
  readonly fullName: string;
  readonly methods: Readonly<Record<string, MethodDefinition>>;
}

/** The signature of `fromPartial` is generic in a way that inference cannot see through. */
type CodecOf<F extends MessageFunctions, Message = ReturnType<F['decode']>> = Codec<
  F extends { fromPartial: unknown } ? DeepPartial<Message> : Message,
  Message
>;

type MethodOf<M extends MethodDefinition> = Method<
  CodecOf<M['requestType']>,
  CodecOf<M['responseType']>,
  M['requestStream'],
  M['responseStream']
>;

type ServiceOf<D extends Definition> = Service<{ readonly [Name in keyof D['methods']]: MethodOf<D['methods'][Name]> }>;

/**
 * The service of a definition that ts-proto generated with `outputServices=generic-definitions`, with the method
 * names that it chose. For reflection, add `outputSchema=true` and pass the file's `protoMetadata`.
 */
export function fromTsProto<D extends Definition>(definition: D, protoMetadata?: TsProtoSchema): ServiceOf<D> {
  if (typeof definition?.fullName !== 'string' || typeof definition.methods !== 'object') {
    throw new TypeError(
      'fromTsProto() takes a definition that was generated with outputServices=generic-definitions. ' +
        'For outputServices=grpc-js, use fromGrpcJs()',
    );
  }
  const toMethod = (method: MethodDefinition): Method => {
    const path = `/${definition.fullName}/${method.name}`;
    return {
      path,
      requestStream: method.requestStream,
      responseStream: method.responseStream,
      requestCodec: toCodec(method.requestType, `A request of ${path}`),
      responseCodec: toCodec(method.responseType, `A reply of ${path}`),
      idempotency: idempotencyOf(Object(Reflect.get(method, 'options')).idempotencyLevel),
    };
  };
  const service: Service = {
    name: definition.fullName,
    methods: Object.fromEntries(Object.entries(definition.methods).map(([key, method]) => [key, toMethod(method)])),
    descriptors: protoMetadata && (() => describeTsProto(protoMetadata)),
  };
  return service as ServiceOf<D>;
}

function toCodec(type: MessageFunctions, label: string): Codec {
  return {
    encode(message) {
      const checked = checkObject(message, label) as never;
      return type.encode((type.fromPartial?.(checked) ?? checked) as never).finish();
    },
    decode: (bytes) => type.decode(asBuffer(bytes)),
  };
}
