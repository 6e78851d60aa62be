// Reads the types that generators write for grpc-js, by their structure alone.

import type { Codec, Method, Service } from '@switchyard/core';
import type { MethodKey } from './names.js';
import type { ProtoMessage } from './wire/message-codec.js';

type Untyped = Codec<Record<string, unknown>>;

/** A service of which the type checker knows nothing: any method, of any shape. */
export type UntypedService = Service<Record<string, Method<Untyped, Untyped>>>;

/** One entry of a grpc-js service definition. */
export interface GrpcJsMethod {
  readonly path: string;
  readonly requestStream: boolean;
  readonly responseStream: boolean;
  requestSerialize(message: never): Uint8Array;
  requestDeserialize(bytes: Buffer): unknown;
  responseSerialize(message: never): Uint8Array;
  responseDeserialize(bytes: Buffer): unknown;
}

/** `any`, which untyped definitions are full of, would switch off checking in the application. */
type Known<T> = 0 extends 1 & T ? Record<string, unknown> : T;

type CodecOf<Serialize, Deserialize> = [Serialize, Deserialize] extends [
  (message: infer Input) => unknown,
  (bytes: never) => infer Output,
]
  ? Codec<Known<Input>, Known<Output>>
  : never;

/** proto-loader's definitions do not tell a method's shape, but the call that its client returns does. */
type Streams<Client, Name, Ability extends string, Declared extends boolean> = Name extends keyof Client
  ? Client[Name] extends (...args: never) => infer Call
    ? Ability extends keyof Call
      ? true
      : false
    : Declared
  : Declared;

type MethodOf<Definition, Client, Name> = Definition extends GrpcJsMethod
  ? Method<
      CodecOf<Definition['requestSerialize'], Definition['requestDeserialize']>,
      CodecOf<Definition['responseSerialize'], Definition['responseDeserialize']>,
      Streams<Client, Name, 'write', Definition['requestStream']>,
      Streams<Client, Name, 'read', Definition['responseStream']>
    >
  : never;

type MethodsOf<Definition, Client> = {
  readonly [Name in keyof Definition as string extends Name
    ? never
    : Name extends string
      ? MethodKey<Name>
      : never]: MethodOf<Definition[Name], Client, Name>;
};

/** The service for a grpc-js definition, with shapes from the generated client if there is one. */
export type ServiceOfDefinition<Definition, Client = unknown> = keyof MethodsOf<Definition, Client> extends never
  ? UntypedService
  : Service<MethodsOf<Definition, Client>>;

/** A generated client class, which carries its definition. */
export interface GrpcJsClientClass<Definition = object, Client = unknown> {
  new (...args: never): Client;
  readonly service: Definition;
}

interface MessageDefinition<Input = never, Output = unknown> {
  readonly serialize: (message: Input) => unknown;
  readonly deserialize: (bytes: never) => Output;
}

/** The dotted names of the entries of a `ProtoGrpcType` that are a `Wanted`. */
type NamesIn<Tree, Wanted> = {
  [Name in keyof Tree & string]: Tree[Name] extends Wanted
    ? Name
    : Tree[Name] extends GrpcJsClientClass | { readonly format: string }
      ? never
      : `${Name}.${NamesIn<Tree[Name], Wanted>}`;
}[keyof Tree & string];

type EntryAt<Tree, Name> = Name extends `${infer First}.${infer Rest}`
  ? EntryAt<Tree[First & keyof Tree], Rest>
  : Tree[Name & keyof Tree];

export type ServiceName<Types> = unknown extends Types ? string : NamesIn<Types, GrpcJsClientClass>;

export type ServiceAt<Types, Name> = unknown extends Types
  ? UntypedService
  : EntryAt<Types, Name> extends GrpcJsClientClass<infer Definition, infer Client>
    ? ServiceOfDefinition<Definition, Client>
    : never;

/** Nested message types are not in a `ProtoGrpcType`, so any name is allowed, and the known ones are suggested. */
export type MessageName<Types> = unknown extends Types ? string : NamesIn<Types, MessageDefinition> | (string & {});

export type MessageAt<Types, Name> = [EntryAt<Types, Name>] extends [never]
  ? ProtoMessage
  : EntryAt<Types, Name> extends MessageDefinition<infer Input, infer Output>
    ? ProtoMessage<Input, Output>
    : ProtoMessage;
