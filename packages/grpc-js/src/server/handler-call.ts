import type * as grpc from '@grpc/grpc-js';
import { Code, type Status } from '@switchyard/core';
import { guarded, messageOf, nextTick, nextTurn, OK, statusOfNumber } from '@switchyard/core/internal';
import type { Outlet, Run, ServedCall } from '@switchyard/server/internal';
import { fromGrpcJsMetadata, toGrpcJsMetadata } from '../metadata.js';
import { type AuthContext, authContextOf, hostPortOf } from '../peer.js';
import { afterMicrotasks } from '../turns.js';
import { throwUncaught } from '../uncaught.js';

export type ServerSideCall = grpc.ServerInterceptingCallInterface & Pick<HandlerCall, 'sendStatus'>;
/** `trailers` are those of a StatusError that the handler reported. */
export type SentStatus = Parameters<grpc.ServerInterceptingCallInterface['sendStatus']>[0] & Pick<Status, 'trailers'>;
type Listener = Parameters<ServerSideCall['start']>[0];
type Definition = grpc.ServerMethodDefinition<unknown, unknown>;

/** Where the adapter and the drop-in part ways. */
export interface Dialect {
  readonly Metadata: typeof grpc.Metadata;
  /** Whether the requests of a cancelled two-way stream come to an `end`, on which many handlers clean up. */
  readonly endsCancelledRequests: boolean;
  /** Whether the server's `onError` learns why a reply could not be serialized, which the client is not told. */
  readonly reportsBadReplies: boolean;
  /** Whether `getAuthContext` tells of TLS when the client has proved nothing. grpc-js does not. */
  readonly tellsOfAnonymousTls: boolean;
}

function discard(): void {}

/** As in a grpc-js server on which the recording of ORCA metrics is off. */
const UNUSED_METRICS = {
  recordRequestCostMetric: discard,
  recordUtilizationMetric: discard,
  recordNamedMetric: discard,
  recordCPUUtilizationMetric: discard,
  recordMemoryUtilizationMetric: discard,
  recordApplicationUtilizationMetric: discard,
  recordQpsMetric: discard,
  recordEpsMetric: discard,
} as unknown as ReturnType<ServerSideCall['getMetricsRecorder']>;

/** Calls that have ended, and whose listeners have yet to be told. */
let ended: HandlerCall[] = [];

/**
 * One call, which the server sees as a run, and grpc-js's interceptors and handlers as the call beneath them all:
 *
 *     new --(the server starts it)--> awaiting-room --> open --(a status, or an interruption)--> over
 *
 * Both sides call it `start`: the server with a flag, and then the application with its listener.
 */
export class HandlerCall implements Run, grpc.ServerInterceptingCallInterface {
  readonly #call: ServedCall;
  readonly #outlet: Outlet;
  readonly #definition: Definition;
  readonly #dialect: Dialect;
  readonly #serve: (call: HandlerCall) => void;
  #listener: Listener | undefined;
  #isOver = false;
  #isReading = false;
  #hasSentHeaders = false;
  #halfClose: 'none' | 'arrived' | 'due' | 'told' = 'none';
  /** The callbacks of replies that have left no room for more. */
  #blocked: (() => void)[] | undefined;

  constructor(
    call: ServedCall,
    outlet: Outlet,
    definition: Definition,
    dialect: Dialect,
    serve: (call: HandlerCall) => void,
  ) {
    this.#call = call;
    this.#outlet = outlet;
    this.#definition = definition;
    this.#dialect = dialect;
    this.#serve = serve;
  }

  start(listenerOrIsHalfClosed: Listener | boolean): void {
    if (typeof listenerOrIsHalfClosed !== 'boolean') {
      this.#listen(listenerOrIsHalfClosed);
      return;
    }
    if (listenerOrIsHalfClosed) this.#halfClose = 'arrived';
    if (this.#definition.requestStream) this.#proceedGivenRoom();
    else this.#run(this.#serve, this);
  }

  onRequest(bytes: unknown): void {
    this.#isReading = false;
    this.#run(this.#passRequest, bytes);
  }

  onHalfClose(): void {
    this.#halfClose = 'arrived';
    this.#passHalfClose();
  }

  onWritable(): void {
    const blocked = this.#blocked ?? [];
    this.#blocked = undefined;
    for (const callback of blocked) this.#run(callback, undefined);
  }

  onInterrupted({ code }: Status): void {
    const { requestStream, responseStream } = this.#definition;
    // Never those of an upload, which would then pass for complete.
    const owesEnd =
      this.#dialect.endsCancelledRequests &&
      requestStream &&
      responseStream &&
      code === Code.CANCELLED &&
      this.#halfClose !== 'told';
    if (!this.#end(owesEnd)) return;
    this.#outlet.finish(OK);
    if (owesEnd) this.#run(() => this.#listener?.onReceiveHalfClose(), undefined);
  }

  /** The handler starts when there is room for its reply: at once for a stream of requests, or else at their end. */
  onReplyRoom(): void {
    if (this.#call.outcome === undefined) this.#run(this.#definition.requestStream ? this.#serve : this.#tellEnd, this);
  }

  onNoReplyRoom(status: Status): void {
    this.#call.fail(status);
  }

  /** NestJS, for one, is ready for streamed requests and for their end only once its promises have been followed up. */
  startRead(): void {
    if (this.#isReading || this.#isOver) return;
    this.#isReading = true;
    if (this.#definition.requestStream) afterMicrotasks({ takeTurn: () => this.#isOver || this.#outlet.request(1) });
    else this.#outlet.request(1);
  }

  sendMetadata(headers: grpc.Metadata): void {
    if (this.#hasSentHeaders || this.#isOver) return;
    this.#call.context.sendHeaders(headers ? fromGrpcJsMetadata(headers) : undefined);
    this.#hasSentHeaders = true;
  }

  sendMessage(reply: unknown, callback: () => void): void {
    if (this.#isOver) return;
    let bytes: Buffer;
    try {
      bytes = this.#definition.responseSerialize(reply);
    } catch (error) {
      if (this.#dialect.reportsBadReplies) this.#call.statusOf(error);
      this.sendStatus({ code: Code.INTERNAL, details: explained('Error serializing response', error) }, error);
      return;
    }
    this.#hasSentHeaders = true;
    // The status of a single reply need not wait for room.
    if (this.#outlet.write(bytes) || !this.#definition.responseStream) callback();
    else this.#blocked = [...(this.#blocked ?? []), callback];
  }

  /** `cause` is what the handler reported, for the server's interceptors to see. */
  sendStatus({ code, details, metadata, trailers }: SentStatus, cause?: unknown): void {
    if (!this.#end(this.#hasSentHeaders)) return;
    try {
      if (metadata) this.#call.context.trailers.merge(fromGrpcJsMetadata(metadata));
    } catch (error) {
      this.#outlet.finishThrowing(error);
      return;
    }
    this.#outlet.finish(code === Code.OK ? OK : { ...statusOfNumber(code, String(details ?? ''), trailers), cause });
  }

  /** The handler has thrown, or its promise has been rejected. */
  onThrow(error: unknown): void {
    // A loop over the requests of a call that has ended throws this, which is no fault.
    const isCutShort = (error as NodeJS.ErrnoException | undefined)?.code === 'ERR_STREAM_PREMATURE_CLOSE';
    if (this.#end(this.#hasSentHeaders)) this.#outlet.finishThrowing(error);
    else if (!isCutShort) guarded('A handler whose call had ended', (cause) => Promise.reject(cause), error);
  }

  /** As `onThrow`, but in grpc-js's words and by way of its interceptors, of which `outermost` is the handler's. */
  onThrowThrough(outermost: ServerSideCall, error: unknown): void {
    if (this.#isOver) {
      this.onThrow(error);
      return;
    }
    const details = sendsErrorDetails() ? `Server method handler threw error ${messageOf(error)}` : 'Unknown error';
    const { code, message, trailers } = this.#call.statusOf(error, { code: Code.UNKNOWN, message: details });
    const status: SentStatus = { code: code as number, details: message, metadata: null, trailers };
    this.#run(() => outermost.sendStatus(status), undefined);
  }

  /** `host:port` over TCP, where grpc-js puts no brackets around IPv6, and otherwise the address with its type. */
  getPeer(): string {
    const { address } = this.#call.context.peer;
    const remote = hostPortOf(address);
    return remote === undefined ? address : `${remote.host}:${remote.port}`;
  }

  getDeadline(): grpc.Deadline {
    return this.#call.context.deadline?.getTime() ?? Number.POSITIVE_INFINITY;
  }

  getHost(): string {
    return this.#call.context.authority;
  }

  getAuthContext(): AuthContext {
    const { peer } = this.#call.context;
    return peer.certificate !== undefined || this.#dialect.tellsOfAnonymousTls ? authContextOf(peer) : {};
  }

  getConnectionInfo(): ReturnType<ServerSideCall['getConnectionInfo']> {
    const { address, localAddress } = this.#call.context.peer;
    const [remote, local] = [hostPortOf(address), hostPortOf(localAddress)];
    return { localAddress: local?.host, localPort: local?.port, remoteAddress: remote?.host, remotePort: remote?.port };
  }

  getMetricsRecorder(): typeof UNUSED_METRICS {
    return UNUSED_METRICS;
  }

  #listen(listener: Listener): void {
    if (this.#isOver) return;
    this.#listener = listener;
    listener.onReceiveMetadata(toGrpcJsMetadata(this.#call.context.metadata, this.#dialect.Metadata));
    this.#passHalfClose();
  }

  #proceedGivenRoom(): void {
    if (this.#call.memory.takeReplyRoom(this)) this.onReplyRoom();
  }

  #passRequest(bytes: unknown): void {
    if (this.#isOver) return;
    let request: unknown;
    try {
      request = this.#definition.requestDeserialize(bytes as Buffer);
    } catch (error) {
      this.sendStatus({ code: Code.INTERNAL, details: explained('Error deserializing request', error) });
      return;
    }
    this.#listener?.onReceiveMessage(request);
  }

  #passHalfClose(): void {
    if (this.#halfClose !== 'arrived' || this.#listener === undefined || this.#isOver) return;
    this.#halfClose = 'due';
    if (this.#definition.requestStream) afterMicrotasks({ takeTurn: () => this.#run(this.#tellEnd, undefined) });
    else this.#proceedGivenRoom();
  }

  #tellEnd(): void {
    if (this.#isOver) return;
    this.#halfClose = 'told';
    this.#listener?.onReceiveHalfClose();
  }

  #tellCancel(): void {
    const listener = this.#listener;
    // A dead call may stay until a full collection, and its request would then bring that collection on.
    this.#listener = undefined;
    listener?.onCancel();
  }

  /** Runs application code. */
  #run<Value>(action: (this: this, value: Value) => void, value: Value): void {
    try {
      this.#call.scope.runInAsyncScope(action, this, value);
    } catch (error) {
      this.sendStatus({ code: Code.UNKNOWN, details: 'Unknown error' });
      throwUncaught(error);
    }
  }

  /** grpc-js reports a cancellation however a call ends; if it has sent headers, after the stream's own last events. */
  #end(isLate: boolean): boolean {
    if (this.#isOver) return false;
    this.#isOver = true;
    this.#blocked = undefined;
    if (!isLate) nextTick(() => this.#run(this.#tellCancel, undefined));
    else if (ended.push(this) === 1) nextTurn(HandlerCall.#tellEnded);
    return true;
  }

  static #tellEnded(): void {
    const calls = ended;
    ended = [];
    for (const call of calls) call.#run(call.#tellCancel, undefined);
  }
}

/** An error's message may quote the data, so grpc-js sends it only if this variable asks for it. */
function sendsErrorDetails(): boolean {
  return process.env.GRPC_NODE_DEBUG_SEND_ERROR_DETAILS === 'true';
}

function explained(problem: string, error: unknown): string {
  return sendsErrorDetails() ? `${problem}: ${messageOf(error)}` : problem;
}
