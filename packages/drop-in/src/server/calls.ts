import type { EventEmitter } from 'node:events';
import type { Metadata } from '../values/metadata.js';
import type { AuthContext, Deadline, StatusObject } from '../values/status.js';
import type { ObjectReadable, ObjectWritable } from '../values/streams.js';
import type { Untyped } from '../values/untyped.js';

/** Takes ORCA metrics, and discards them, as grpc-js does unless their recording is on. */
export type MetricsRecorder = Record<
  `record${'RequestCost' | 'Utilization' | 'Named'}Metric`,
  (name: string, value: number) => void
> &
  Record<`record${`${'CPU' | 'Memory' | 'Application'}Utilization` | 'Qps' | 'Eps'}Metric`, (value: number) => void>;

/** What a handler or an interceptor can ask about its call. */
export interface ServerCallFacts {
  getPeer(): string;
  getHost(): string;
  getDeadline(): Deadline;
  getAuthContext(): AuthContext;
  getMetricsRecorder(): MetricsRecorder;
}

/** What a handler's call has in every shape. It emits `cancelled` however it ends. */
export type ServerSurfaceCall = ServerCallFacts & {
  readonly metadata: Metadata;
  cancelled: boolean;
  getPath(): string;
  sendMetadata(headers: Metadata): void;
} & EventEmitter;

type Replies<Response> = ObjectWritable<Response> & { end: (trailers?: Metadata) => void };

/** A call with one request and one reply. */
export type ServerUnaryCall<Request, _Response> = ServerSurfaceCall & { request: Request };
/** A call with a stream of requests. */
export type ServerReadableStream<Request, _Response> = ServerSurfaceCall & ObjectReadable<Request>;
/** A call with a stream of replies. */
export type ServerWritableStream<Request, Response> = ServerUnaryCall<Request, Response> & Replies<Response>;
/** A call with a stream each way. */
export type ServerDuplexStream<Request, Response> = ServerReadableStream<Request, Response> & Replies<Response>;

/** An error that says which status to send. */
export type ServerErrorResponse = Partial<StatusObject> & Error;

/** Ends a call that has one reply. */
export type sendUnaryData<Response> = (
  failure: ServerErrorResponse | Partial<StatusObject> | null,
  reply?: Response | null,
  trailers?: Metadata,
  flags?: number,
) => void;

/** The handler of a method with one request and one reply. */
export type handleUnaryCall<Request, Response> = (
  call: ServerUnaryCall<Request, Response>,
  callback: sendUnaryData<Response>,
) => void;
/** The handler of a method with a stream of requests. */
export type handleClientStreamingCall<Request, Response> = (
  call: ServerReadableStream<Request, Response>,
  callback: sendUnaryData<Response>,
) => void;
/** The handler of a method with a stream of replies. */
export type handleServerStreamingCall<Request, Response> = (call: ServerWritableStream<Request, Response>) => void;
/** The handler of a method with a stream each way. */
export type handleBidiStreamingCall<Request, Response> = (call: ServerDuplexStream<Request, Response>) => void;

/** A handler of any shape. */
export type HandleCall<Request, Response> =
  | handleUnaryCall<Request, Response>
  | handleClientStreamingCall<Request, Response>
  | handleServerStreamingCall<Request, Response>
  | handleBidiStreamingCall<Request, Response>;

/** A handler of any shape, for any messages. */
export type UntypedHandleCall = HandleCall<Untyped, Untyped>;

/** A service's handlers, by name. */
export interface UntypedServiceImplementation {
  [method: string]: UntypedHandleCall;
}
