import * as grpc from '@grpc/grpc-js';
import { bytesCodec, type Method, type Service } from '@switchyard/core';
import { fromGrpcJs } from '@switchyard/protobuf';
import type { Server } from '@switchyard/server';
import { handlerOfRuns, type RunFactory } from '@switchyard/server/internal';
import { HandlerCall } from './handler-call.js';
import { plainHandlerOf } from './plain-handler.js';
import { type GrpcJsHandler, serveHandler } from './serve-handler.js';

export function addGrpcJsService(server: Server, definition: grpc.ServiceDefinition, implementation: object): void {
  if (typeof implementation !== 'object' || implementation === null) {
    throw new TypeError('addService() takes a service definition, and then an object that has its handlers');
  }
  const service: Service = fromGrpcJs(definition);
  const theirHandlers = handlersByPath(definition, implementation);
  const methods: Record<string, Method> = {};
  const handlers: Record<string, ReturnType<typeof adapt>> = {};
  for (const [key, method] of Object.entries(service.methods)) {
    const handler = theirHandlers.get(method.path);
    methods[key] = { ...method, responseCodec: bytesCodec };
    if (handler !== undefined) handlers[key] = adapt(handler, method);
  }
  server.addService({ ...service, methods }, handlers);
}

function handlersByPath(definition: grpc.ServiceDefinition, implementation: object): Map<string, GrpcJsHandler> {
  const handlers = new Map<string, GrpcJsHandler>();
  for (const [key, { path, originalName = key }] of Object.entries(definition)) {
    const handler: unknown = Reflect.get(implementation, key) ?? Reflect.get(implementation, originalName);
    if (typeof handler === 'function') handlers.set(path, handler.bind(implementation));
    else if (handler !== undefined) throw new TypeError(`The handler "${key}" must be a function`);
  }
  return handlers;
}

/** Requests are decoded by the server, for its interceptors to see. Replies are serialized at once, as in grpc-js. */
function adapt(func: GrpcJsHandler, method: Method): () => never {
  const { path, requestStream, responseStream, responseCodec } = method;
  const handler = { func, path };
  const definition = {
    path,
    requestStream,
    responseStream,
    endsWithLeftLoop: true,
    requestDeserialize: (request: unknown) => request,
    responseSerialize: (reply: unknown) => responseCodec.encode(reply) as Buffer,
  };
  const dialect = {
    Metadata: grpc.Metadata,
    endsCancelledRequests: false,
    reportsBadReplies: true,
    tellsOfAnonymousTls: true,
  };
  const serve = (run: HandlerCall): void => serveHandler(run, handler, definition, run);
  const createRun: RunFactory = (call, outlet) => new HandlerCall(call, outlet, definition, dialect, serve);
  return handlerOfRuns(createRun, plainHandlerOf(createRun, method));
}
