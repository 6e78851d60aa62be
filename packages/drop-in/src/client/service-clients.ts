import type {
  MethodDefinition,
  PackageDefinition,
  ProtobufTypeDefinition,
  ServiceDefinition,
} from '../values/definitions.js';
import type { ChannelOptions } from '../values/options.js';
import type { ChannelCredentials } from './channel-credentials.js';
import { Client } from './client.js';
import { invoke, methodOf, SETUP } from './invoke.js';

/** A client that has a service's methods. */
export interface ServiceClient extends Client {
  // biome-ignore lint/complexity/noBannedTypes: generated code narrows this very type
  [method: string]: Function;
}

/** The class of a service's clients. */
export interface ServiceClientConstructor {
  new (address: string, credentials: ChannelCredentials, options?: Partial<ChannelOptions>): ServiceClient;
  service: ServiceDefinition;
  serviceName: string;
}

/** Packages, with the client classes and the types in them. */
export interface GrpcObject {
  [name: string]: GrpcObject | ServiceClientConstructor | ProtobufTypeDefinition;
}

/** A definition may come from a peer, by reflection, and must not reach a prototype through these. */
const UNSAFE_NAMES = new Set(['__proto__', 'prototype', 'constructor']);

/** Makes the class of a service's clients. Its methods are enumerable and carry their definitions, for frameworks. */
export function makeClientConstructor(
  service: ServiceDefinition,
  serviceName: string,
  _options?: object,
): ServiceClientConstructor {
  class ServiceClientImpl extends Client {}
  for (const [key, definition] of Object.entries(service)) {
    if (key.startsWith('$')) throw new Error('Method names cannot start with $');
    const method = Object.assign(callerOf(definition), definition);
    for (const name of [key, definition.originalName]) {
      if (name && !UNSAFE_NAMES.has(name)) Reflect.set(ServiceClientImpl.prototype, name, method);
    }
  }
  return Object.assign(ServiceClientImpl, { service, serviceName }) as unknown as ServiceClientConstructor;
}

/** Turns what @grpc/proto-loader gives into nested packages, with a client class for each service. */
export function loadPackageDefinition(definitions: PackageDefinition): GrpcObject {
  const root: GrpcObject = {};
  for (const [fullName, definition] of Object.entries(definitions)) {
    const packages = fullName.split('.');
    if (packages.some((part) => UNSAFE_NAMES.has(part))) continue;
    const name = packages.pop() as string;
    let parent = root;
    for (const part of packages) {
      if (!Object.hasOwn(parent, part)) parent[part] = {};
      parent = parent[part] as GrpcObject;
    }
    const isType = typeof definition.format === 'string';
    parent[name] = isType
      ? (definition as ProtobufTypeDefinition)
      : makeClientConstructor(definition as ServiceDefinition, name);
  }
  return root;
}

/** It does not go through `makeUnaryRequest` and the like, or a tracer that wraps both would see each call twice. */
function callerOf(definition: MethodDefinition<unknown, unknown>): (this: Client, ...args: unknown[]) => unknown {
  const { path, requestSerialize, responseDeserialize, requestStream, responseStream } = definition;
  return function (...args) {
    return invoke(
      this[SETUP],
      methodOf(path, requestSerialize, responseDeserialize, requestStream, responseStream),
      args,
    );
  };
}
