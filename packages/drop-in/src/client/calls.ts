import type { EventEmitter } from 'node:events';
import type { Deserialize, Serialize } from '../values/definitions.js';
import type { Metadata } from '../values/metadata.js';
import type { AuthContext, ServiceError, StatusObject } from '../values/status.js';
import type { ObjectReadable, ObjectWritable } from '../values/streams.js';
import type { InterceptingCallInterface } from './interceptors.js';

type Subscribers = 'on' | 'once' | 'addListener' | 'prependListener' | 'prependOnceListener' | 'removeListener';

type Emits<Name, Value> = Record<
  Subscribers,
  <This>(this: This, event: Name, listener: (value: Value) => void) => This
>;

/** What a client's call has in every shape. */
export type SurfaceCall = {
  call?: InterceptingCallInterface;
  cancel(): void;
  getPeer(): string;
  getAuthContext(): AuthContext | null;
} & Emits<'metadata', Metadata> &
  Emits<'status', StatusObject> &
  EventEmitter;

/** A call with one request and one reply. */
export type ClientUnaryCall = SurfaceCall;
/** A call with a stream of replies. */
export type ClientReadableStream<Response> = { deserialize: Deserialize<Response> } & SurfaceCall &
  ObjectReadable<Response>;
/** A call with a stream of requests. */
export type ClientWritableStream<Request> = { serialize: Serialize<Request> } & SurfaceCall & ObjectWritable<Request>;
/** A call with a stream each way. */
export type ClientDuplexStream<Request, Response> = ClientWritableStream<Request> & ClientReadableStream<Response>;

/** Gets the outcome of a call that has one reply. */
export type UnaryCallback<Response> = (error: ServiceError | null, reply?: Response) => void;
