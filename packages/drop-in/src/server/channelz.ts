import { type Codec, observeAll } from '@switchyard/core';
import { asBuffer } from '@switchyard/core/internal';
import { channelzService } from '@switchyard/services';
import { channelzHandlers, Recorder } from '@switchyard/services/internal';
import { hiddenOwners } from '../runtime/hidden.js';
import type { MethodDefinition, ServiceDefinition } from '../values/definitions.js';
import type { handleUnaryCall, UntypedServiceImplementation } from './calls.js';
import type { Server } from './server.js';

let recorder: Recorder | undefined;

/** The definition of `grpc.channelz.v1.Channelz`, whose messages have the field names of its .proto file. */
export function getChannelzServiceDefinition(): ServiceDefinition {
  const methods = Object.entries(channelzService().methods).map(([originalName, method]) => {
    const [request, response] = [serializersOf(method.requestCodec), serializersOf(method.responseCodec)];
    const definition: MethodDefinition<unknown, unknown> = {
      path: method.path,
      originalName,
      requestStream: false,
      responseStream: false,
      requestSerialize: request.serialize,
      requestDeserialize: request.deserialize,
      responseSerialize: response.serialize,
      responseDeserialize: response.deserialize,
    };
    return [capitalized(originalName), definition];
  });
  return Object.fromEntries(methods);
}

/** The handlers for that service. Calls are counted from the first time that this is called. */
export function getChannelzHandlers(): UntypedServiceImplementation {
  if (recorder === undefined) {
    recorder = new Recorder();
    observeAll(recorder.observe);
  }
  const shown = (): Recorder['owners'] => (recorder?.owners ?? []).filter(({ info }) => !hiddenOwners.has(info));
  const handlers = Object.entries(channelzHandlers(shown)).map(([name, report]) => {
    const handler: handleUnaryCall<unknown, unknown> = ({ request }, callback) => {
      Promise.resolve(renamed(request, toCamelCase))
        .then(report as (request: unknown) => unknown)
        .then((reply) => callback(null, renamed(reply, toSnakeCase)), callback);
    };
    return [capitalized(name), handler];
  });
  return Object.fromEntries(handlers);
}

/** Adds channelz, which is the only admin service. */
export function addAdminServicesToServer(server: Server): void {
  server.addService(getChannelzServiceDefinition(), getChannelzHandlers());
}

function serializersOf(codec: Codec): { serialize(message: unknown): Buffer; deserialize(bytes: Buffer): unknown } {
  return {
    serialize: (message) => asBuffer(codec.encode(renamed(message, toCamelCase))),
    deserialize: (bytes) => renamed(codec.decode(bytes), toSnakeCase),
  };
}

function renamed(value: unknown, rename: (field: string) => string): unknown {
  if (Array.isArray(value)) return value.map((item) => renamed(item, rename));
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([field, inner]) => [rename(field), renamed(inner, rename)]));
}

function toCamelCase(field: string): string {
  return field.replace(/_(.)/g, (_all, letter: string) => letter.toUpperCase());
}

function toSnakeCase(field: string): string {
  return field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

function capitalized(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}
