import type { Method, Service } from '@switchyard/core';

import { printable } from '@switchyard/core/internal';

import type { DeclaredService } from './declared-types.js';
import { type Conversion, DEFAULT_CONVERSION } from './emit/layout.js';
import type { MessageAt, MessageName, ServiceAt, ServiceName } from './generated-types.js';
import { Compiler } from './jit.js';
import { byMethodKey } from './names.js';
import { describeWithImports } from './schema/descriptors.js';
import { link } from './schema/link.js';
import type { MessageType, Schema, ServiceType } from './schema/model.js';
import { FileGraph, type SourceFile } from './source/graph.js';
import { DESCRIPTOR_FILE } from './source/well-known.js';
import type { MessageCodec } from './wire/message-codec.js';

/** What some .proto files declare. `Types` is the `ProtoGrpcType` that `proto-loader-gen-types` writes for them. */
export interface Proto<Types = unknown> {
  /** The full names of the services, those of imported files included. */
  readonly serviceNames: readonly string[];
  /**
   * A service whose methods are declared by hand, as in `{ down(request: Note): AsyncIterable<Note> }`.
   * The declaration is a promise by the caller, and is not compared with the file.
   */
  service<Api extends object = never>(name: [Api] extends [never] ? never : string): DeclaredService<NoInfer<Api>>;
  /** The service with a full name such as `demo.Echo`. */
  service<Name extends ServiceName<Types>>(name: Name): ServiceAt<Types, Name>;
  /** The codec of the message type with a full name such as `demo.Note`. */
  message<Name extends MessageName<Types>>(name: Name): MessageAt<Types, Name>;
  /** The serialized `FileDescriptorProto` of every file that was loaded, each after those that it imports. */
  descriptors(): readonly Uint8Array[];
}

const MAX_LISTED_NAMES = 50;

/** @internal */
export function createProto<Types>(
  files: readonly SourceFile[],
  keepCase: boolean,
  conversion: Conversion,
): Proto<Types> {
  const schema = link(files, keepCase);
  const compiler = new Compiler(schema, conversion, (type) => describe(schema, [type.file]));
  const codecOf = (type: MessageType): MessageCodec => compiler.messageOf(type);
  const serviceOf = cached((type: ServiceType) => createService(type, schema, codecOf));
  const proto = {
    serviceNames: namesOf(schema, 'service'),
    service: (name: string) => serviceOf(lookUp(schema, 'service', name) as ServiceType),
    message: (name: string) => codecOf(lookUp(schema, 'message', name) as MessageType),
    descriptors: () => describe(schema, files),
  };
  return proto as unknown as Proto<Types>;
}

function createService(type: ServiceType, schema: Schema, codecOf: (type: MessageType) => MessageCodec): Service {
  const methods = type.methods.map(
    ({ name, request, response, requestStream, responseStream, options, idempotency }): [string, Method] => [
      name,
      {
        path: `/${type.fullName}/${name}`,
        requestStream,
        responseStream,
        requestCodec: codecOf(request),
        responseCodec: codecOf(response),
        options,
        idempotency,
      },
    ],
  );
  return {
    name: type.fullName,
    methods: byMethodKey(methods),
    descriptors: () => describe(schema, [type.file]),
  };
}

function describe(schema: Schema, files: readonly SourceFile[]): Buffer[] {
  return describeWithImports(schema, files);
}

function lookUp(schema: Schema, kind: 'service' | 'message', name: string): unknown {
  const type = schema.types.get(name);
  if (type?.kind === kind) return type;
  const names = namesOf(schema, kind);
  const more = names.length > MAX_LISTED_NAMES ? ` and ${names.length - MAX_LISTED_NAMES} more` : '';
  const known = names.length === 0 ? 'none' : names.slice(0, MAX_LISTED_NAMES).join(', ') + more;
  throw new Error(`There is no ${kind} named "${printable(String(name))}". The loaded files declare ${known}`);
}

function namesOf(schema: Schema, kind: 'service' | 'message'): string[] {
  return [...schema.types.values()].filter((type) => type.kind === kind).map(({ fullName }) => fullName);
}

function cached<K, V>(make: (key: K) => V): (key: K) => V {
  const values = new Map<K, V>();
  return (key) => {
    if (!values.has(key)) values.set(key, make(key));
    return values.get(key) as V;
  };
}

let descriptorCodec: MessageCodec | undefined;

/** The codec of `FileDescriptorProto`. It fills in no defaults, since in descriptors an absent field means something. */
export function fileDescriptorCodec(): MessageCodec {
  if (descriptorCodec === undefined) {
    const graph = new FileGraph();
    graph.loadWellKnown(DESCRIPTOR_FILE);
    const proto = createProto<unknown>(graph.files, false, { ...DEFAULT_CONVERSION, defaults: false });
    descriptorCodec = proto.message('google.protobuf.FileDescriptorProto');
  }
  return descriptorCodec;
}
