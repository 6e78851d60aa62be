import { HandlerCall, serveHandler } from '@switchyard/grpc-js/internal';
import type { RunFactory } from '@switchyard/server/internal';
import { Status } from '../values/constants.js';
import type { Deserialize, Serialize, ServerMethodDefinition } from '../values/definitions.js';
import { Metadata } from '../values/metadata.js';
import type { ServerSurfaceCall, sendUnaryData, UntypedHandleCall } from './calls.js';
import type { ServerInterceptingCallInterface, ServerInterceptor } from './interceptors.js';

/** In the form that tracers expect to find on a server. */
export interface Handler {
  func: UntypedHandleCall;
  readonly serialize: Serialize<unknown>;
  readonly deserialize: Deserialize<unknown>;
  readonly type: string;
  readonly path: string;
}

const DIALECT = {
  Metadata: Metadata as never,
  endsCancelledRequests: true,
  reportsBadReplies: false,
  tellsOfAnonymousTls: false,
};

export function typeOf({ requestStream, responseStream }: ServerMethodDefinition<unknown, unknown>): string {
  if (requestStream) return responseStream ? 'bidi' : 'clientStream';
  return responseStream ? 'serverStream' : 'unary';
}

/** The handler of a method that an implementation leaves out. */
export function unimplemented(name: string): UntypedHandleCall {
  return (call: ServerSurfaceCall, callback?: sendUnaryData<never>) =>
    callback ? callback(refusalOf(name)) : void call.emit('error', refusalOf(name));
}

/** Serves each call with whichever handler has its path at that moment. */
export function runsOf(handlers: ReadonlyMap<string, Handler>, interceptors: readonly ServerInterceptor[]): RunFactory {
  return (served, outlet) => {
    const { path } = served.context.method;
    const handler = handlers.get(path);
    const method = definitionOf(path, handler);
    return new HandlerCall(served, outlet, method, DIALECT, (bottom) => {
      // The shared code is typed against grpc-js's classes, which ours match in all but their private parts.
      let call = bottom as unknown as ServerInterceptingCallInterface;
      if (handler === undefined) return call.sendStatus(refusalOf(path));
      for (const intercept of interceptors) call = intercept(method, call);
      const onThrow = (error: unknown): void => bottom.onThrowThrough(call as never, error);
      serveHandler(call as never, handler as never, method, { onThrow });
    });
  };
}

function definitionOf(path: string, handler: Handler | undefined): ServerMethodDefinition<unknown, unknown> {
  const { type, serialize, deserialize } = handler ?? ({} as Handler);
  return {
    path,
    requestStream: type === 'clientStream' || type === 'bidi',
    responseStream: type === 'serverStream' || type === 'bidi',
    requestDeserialize: deserialize,
    responseSerialize: serialize,
  };
}

function refusalOf(name: string): { code: Status; details: string } {
  return { code: Status.UNIMPLEMENTED, details: `The server does not implement the method ${name}` };
}
