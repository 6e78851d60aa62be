import type { Codec, Method, Service } from '@switchyard/core';
import { asBuffer, printable } from '@switchyard/core/internal';
import type { GrpcJsClientClass, GrpcJsMethod, ServiceOfDefinition } from '../generated-types.js';
import { byMethodKey } from '../names.js';
import { idempotencyOf } from '../schema/idempotency.js';
import { repairDescriptors } from './repair.js';

/** What proto-loader adds to each method. */
interface Described {
  readonly options?: { readonly idempotency_level?: string };
  readonly requestType?: { readonly fileDescriptorProtos?: readonly Uint8Array[] };
}

const SERIALIZERS = ['requestSerialize', 'requestDeserialize', 'responseSerialize', 'responseDeserialize'] as const;
const PATH = /^\/([^/]+)\/[^/]+$/;

/** The service of a client class that was generated or loaded for grpc-js. */
export function fromGrpcJs<Definition, Client>(
  clientClass: GrpcJsClientClass<Definition, Client>,
): ServiceOfDefinition<Definition, Client>;
/** The service of a grpc-js service definition. Its own functions encode and decode the messages. */
export function fromGrpcJs<Definition extends object>(definition: Definition): ServiceOfDefinition<Definition>;
export function fromGrpcJs(source: object): Service {
  const definition: unknown = typeof source === 'function' ? Reflect.get(source, 'service') : source;
  const entries: [string, GrpcJsMethod & Described][] = Object.entries(definition ?? {});
  const first = entries[0]?.[1];
  if (first === undefined) throw notADefinition('this one has no methods');
  const stray = entries.find(([, method]) => !isMethod(method));
  if (stray !== undefined) throw notADefinition(`"${printable(stray[0])}" in this one is not a method`);

  const name = PATH.exec(first.path)?.[1] as string;
  const files = first.requestType?.fileDescriptorProtos;
  return {
    name,
    methods: byMethodKey(entries.map(([key, method]) => [key, toMethod(method)])),
    descriptors: files && (() => repairDescriptors(files)),
  };
}

function isMethod(method: GrpcJsMethod | undefined): boolean {
  return PATH.test(String(method?.path)) && SERIALIZERS.every((name) => typeof method?.[name] === 'function');
}

function notADefinition(problem: string): TypeError {
  return new TypeError(`fromGrpcJs() takes a grpc-js service definition or client class, but ${problem}`);
}

function toMethod(method: GrpcJsMethod & Described): Method {
  return {
    path: method.path,
    requestStream: Boolean(method.requestStream),
    responseStream: Boolean(method.responseStream),
    requestCodec: toCodec(method.requestSerialize, method.requestDeserialize),
    responseCodec: toCodec(method.responseSerialize, method.responseDeserialize),
    idempotency: idempotencyOf(method.options?.idempotency_level),
  };
}

function toCodec(serialize: (message: never) => Uint8Array, deserialize: (bytes: Buffer) => unknown): Codec {
  return { encode: (message) => serialize(message as never), decode: (bytes) => deserialize(asBuffer(bytes)) };
}
