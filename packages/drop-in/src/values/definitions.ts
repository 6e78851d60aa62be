import type { Untyped } from './untyped.js';

/** Turns a message into bytes. */
export type Serialize<Message> = (message: Message) => Buffer;
/** Turns bytes into a message. */
export type Deserialize<Message> = (bytes: Buffer) => Message;

interface MethodShape {
  path: string;
  requestStream: boolean;
  responseStream: boolean;
  /** A second name for the method on clients and in implementations. */
  originalName?: string;
}

/** What a client needs to know of a method. */
export interface ClientMethodDefinition<Request, Response> extends MethodShape {
  requestSerialize: Serialize<Request>;
  responseDeserialize: Deserialize<Response>;
}

/** What a server needs to know of a method. */
export interface ServerMethodDefinition<Request, Response> extends MethodShape {
  requestDeserialize: Deserialize<Request>;
  responseSerialize: Serialize<Response>;
}

/** One method, for both sides. */
export interface MethodDefinition<Request, Response>
  extends ClientMethodDefinition<Request, Response>,
    ServerMethodDefinition<Request, Response> {}

/** A service's methods, by the names of their handlers. */
export type ServiceDefinition<Implementation = { [name: string]: unknown }> = {
  readonly [Name in keyof Implementation]: MethodDefinition<Untyped, Untyped>;
};

/** A message or an enum, as @grpc/proto-loader describes it. */
export interface ProtobufTypeDefinition {
  format: string;
  type: object;
  fileDescriptorProtos: Buffer[];
}

/** Services and types by their full names. */
export interface PackageDefinition {
  [fullName: string]: ServiceDefinition | ProtobufTypeDefinition;
}
