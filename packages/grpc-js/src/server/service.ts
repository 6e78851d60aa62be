import type * as grpc from '@grpc/grpc-js';
import { bytesCodec, Code, type Method, type Service, StatusError } from '@switchyard/core';
import { fromGrpcJs } from '@switchyard/protobuf';
import type { HandlerContext, Server } from '@switchyard/server';
import { type GrpcJsHandler, ServedCall } from './served-call.js';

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

function adapt(handler: GrpcJsHandler, method: Method): (input: unknown, context: HandlerContext) => unknown {
  return (input, context) => {
    const replies = new ServedCall(input, context, method.responseCodec).serve(handler);
    return method.responseStream ? replies : onlyReply(replies);
  };
}

async function onlyReply(replies: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  let only: Uint8Array | undefined;
  for await (const reply of replies) {
    if (only !== undefined) throw new StatusError(Code.INTERNAL, 'the handler gave more than one reply');
    only = reply;
  }
  if (only === undefined) throw new StatusError(Code.INTERNAL, 'the handler ended the call without a reply');
  return only;
}
