import type * as grpc from '@grpc/grpc-js';
import type { Credentials } from '@switchyard/core';
import { isEmpty } from '@switchyard/core/internal';
import { checkOptions, credentials } from '@switchyard/registry/schemas';
import type { Server } from '@switchyard/server';
import * as z from 'zod/mini';
import { carryOver } from '../credentials.js';
import { portOf } from '../peer.js';
import { addGrpcJsService } from './service.js';

/** The part of a grpc-js `Server` that applications and their libraries use. */
export interface GrpcJsServer {
  addService(definition: grpc.ServiceDefinition, implementation: grpc.UntypedServiceImplementation): void;
  /** Takes an address of any type. The port is 1 for a type that has none. */
  bindAsync(
    address: string,
    credentials: grpc.ServerCredentials,
    callback: (error: Error | null, port: number) => void,
  ): void;
  /** Does nothing, as in grpc-js since 1.10. */
  start(): void;
  tryShutdown(callback: (error?: Error) => void): void;
  forceShutdown(): void;
}

/** For a server that takes grpc-js handlers. */
export interface GrpcJsServerOptions {
  /** Used by `bindAsync` in place of the grpc-js credentials. Without it, those must be insecure ones. */
  readonly credentials?: Credentials | undefined;
}

/**
 * A view of a server that takes callback-style implementations, beside any services that it has already.
 *
 * @example
 * declare const definition: grpc.ServiceDefinition, handlers: grpc.UntypedServiceImplementation;
 * toGrpcJsServer(server).addService(definition, handlers);
 */
export function toGrpcJsServer(server: Server, options: GrpcJsServerOptions = {}): GrpcJsServer {
  if (typeof server?.listen !== 'function') throw new TypeError('toGrpcJsServer() takes a server, from createServer()');
  const own = isEmpty(options) ? options : checkOptions(optionsSchema, options, 'toGrpcJsServer options');
  return {
    addService: (definition, implementation) => addGrpcJsService(server, definition, implementation),
    bindAsync(address, theirs, callback) {
      server.listen(address, { credentials: own.credentials ?? carryOver(theirs, 'toGrpcJsServer()') }).then(
        (listener) => process.nextTick(callback, null, portOf(listener.address)),
        (error) => process.nextTick(callback, error, 0),
      );
    },
    start() {},
    tryShutdown(callback) {
      server.shutdown().then(
        () => process.nextTick(callback),
        (error) => process.nextTick(callback, error),
      );
    },
    forceShutdown: () => void server.close(),
  };
}

function optionsSchema() {
  return z.strictObject({ credentials: z.optional(credentials()) });
}
