import type { ClientMethodDefinition, Deserialize, Serialize } from '../values/definitions.js';
import { Metadata } from '../values/metadata.js';
import type { Untyped } from '../values/untyped.js';
import type { SurfaceCall, UnaryCallback } from './calls.js';
import type { ChannelInterface } from './channel.js';
import {
  type CallOptions,
  type InterceptingCallInterface,
  InterceptorConfigurationError,
  type NextCall,
} from './interceptors.js';
import { SingleReply, StreamedReplies } from './outcomes.js';
import { SerializingCall } from './serializing-call.js';
import { createSurface } from './surfaces.js';

/** All that makes up a call that is about to start. */
export interface CallProperties<Request, Response> {
  channel: ChannelInterface;
  methodDefinition: ClientMethodDefinition<Request, Response>;
  call: SurfaceCall;
  metadata: Metadata;
  callOptions: CallOptions;
  argument?: Request;
  callback?: UnaryCallback<Response>;
}

/** Sees each call of a client before it starts, and may change anything about it. */
export type CallInvocationTransformer = (call: CallProperties<Untyped, Untyped>) => CallProperties<Untyped, Untyped>;

type InterceptorChoice = Pick<CallOptions, 'interceptors' | 'interceptor_providers'>;
type Method = ClientMethodDefinition<unknown, unknown>;

const DEFAULT_FRAMES = 10;
/** Two of ours and two of the caller's. Capturing frames is the dearest part of a small call. */
const ORIGIN_FRAMES = 4;

export const SETUP: unique symbol = Symbol('setup');

export interface ClientSetup extends InterceptorChoice {
  readonly channel: ChannelInterface;
  readonly transform: CallInvocationTransformer | undefined;
}

export function methodOf(
  path: string,
  requestSerialize: Serialize<unknown>,
  responseDeserialize: Deserialize<unknown>,
  requestStream: boolean,
  responseStream: boolean,
): Method {
  return { path, requestStream, responseStream, requestSerialize, responseDeserialize };
}

/** Starts a call of any shape. `args` are the request, metadata, options and callback, as far as they are given. */
export function invoke(setup: ClientSetup, method: Method, args: readonly unknown[]): SurfaceCall {
  // V8 reads a frame at a cost that grows with the function's variables, so this one has few.
  const limit = Error.stackTraceLimit;
  if (limit === DEFAULT_FRAMES) setFrameLimit(ORIGIN_FRAMES);
  const origin = new Error();
  setFrameLimit(limit);
  return start(setup, method, args, origin);
}

function setFrameLimit(frames: number): void {
  try {
    Error.stackTraceLimit = frames;
  } catch {
    // Under --frozen-intrinsics. `Reflect.set` would not throw, but is many times slower.
  }
}

function start(setup: ClientSetup, method: Method, args: readonly unknown[], origin: Error): SurfaceCall {
  const given = propertiesOf(setup.channel, method, args);
  const properties = setup.transform?.(given) ?? given;
  const { call: surface, callback } = properties;
  const call = layersOf(setup, properties);
  surface.call = call;
  const outcome = method.responseStream
    ? new StreamedReplies(surface, call, origin)
    : new SingleReply(surface, call, origin, callback as UnaryCallback<unknown>);
  call.start(properties.metadata, outcome);
  if (!method.requestStream) {
    call.sendMessage(properties.argument);
    call.halfClose();
  }
  return surface;
}

export function checkInterceptors({ interceptors, interceptor_providers }: InterceptorChoice, place: string): void {
  if (!interceptors?.length || !interceptor_providers?.length) return;
  throw new InterceptorConfigurationError(
    `Both interceptors and interceptor_providers were passed as ${place}. Only one of these is allowed.`,
  );
}

function propertiesOf(
  channel: ChannelInterface,
  method: Method,
  args: readonly unknown[],
): CallProperties<unknown, unknown> {
  let next = 0;
  const argument = method.requestStream ? undefined : args[next++];
  const metadata = args[next] instanceof Metadata ? (args[next++] as Metadata) : new Metadata();
  // A missing value may hold the place of the metadata.
  if (args[next] === undefined && typeof args[next + 1] === 'object') next++;
  const callOptions = (typeof args[next] === 'function' ? undefined : args[next++]) ?? {};
  const callback = method.responseStream ? undefined : (args[next] as UnaryCallback<unknown>);
  if (!method.responseStream && typeof callback !== 'function') {
    throw new Error('Incorrect arguments passed: after the request come metadata and options, if any, and a callback');
  }
  if ('internalRepr' in Object(callOptions)) {
    throw new Error('Incorrect arguments passed: this Metadata is out of place, or from another copy of @grpc/grpc-js');
  }
  return { argument, metadata, call: createSurface(method), channel, methodDefinition: method, callOptions, callback };
}

function layersOf(setup: ClientSetup, properties: CallProperties<unknown, unknown>): InterceptingCallInterface {
  const { channel, methodDefinition: method, callOptions } = properties;
  const choice = hasInterceptors(callOptions) ? callOptions : setup;
  if (!hasInterceptors(choice)) return new SerializingCall(channel, method, callOptions);
  checkInterceptors(choice, 'call options');
  const provided = choice.interceptor_providers?.map((provide) => provide(method));
  const interceptors = [...(choice.interceptors ?? []), ...(provided ?? [])].filter(Boolean);
  const from =
    (index: number): NextCall =>
    (options) => {
      const intercept = interceptors[index];
      return intercept === undefined
        ? new SerializingCall(channel, method, options)
        : intercept(options, from(index + 1));
    };
  return from(0)({ ...callOptions, method_definition: method });
}

function hasInterceptors({ interceptors, interceptor_providers }: InterceptorChoice): boolean {
  return Boolean(interceptors?.length || interceptor_providers?.length);
}
