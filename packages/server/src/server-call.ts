import {
  type CallHead,
  type CallInfo,
  Code,
  type Codec,
  type ConnectionInfo,
  type Metadata,
  type Peer,
  type ReadableBuffer,
  type ServerStream,
  type ServerStreamEvents,
  type Status,
  StatusError,
} from '@switchyard/core';
import {
  type AsyncScope,
  adoptObject,
  CALL_BYTES,
  captureScope,
  decodeReceived,
  defer,
  freshScope,
  guarded,
  isIterable,
  type MemoryAccount,
  MessagePump,
  MessageReader,
  nextId,
  type ObserverHub,
  OK,
  type PumpTarget,
  Timer,
  toStatus,
  wrongCount,
} from '@switchyard/core/internal';
import { CallContext } from './context.js';
import { Interception } from './interception.js';
import type { ServerSettings } from './options.js';
import { ReplyRoom } from './reply-room.js';
import type { Route } from './router.js';

/** What a call needs of its connection. */
export interface CallHost {
  readonly settings: ServerSettings;
  readonly hub: ObserverHub;
  readonly info: ConnectionInfo;
  readonly account: MemoryAccount;
  /** Set if the connection is to take no calls. */
  readonly refusal: Status | undefined;
  /** A call that was started has no application code running any more. */
  onHandlerDone(): void;
  onCallClosed(call: ServerCall): void;
}

const DEADLINE_PASSED: Status = { code: Code.DEADLINE_EXCEEDED, message: 'the deadline passed' };
const HANDLER_FAILED: Status = { code: Code.UNKNOWN, message: 'the handler failed; the server has the details' };
const HANDLER_RETURNED: Status = { code: Code.CANCELLED, message: 'the call has ended' };
/** How long a late status may wait behind replies that the client does not read. */
const LINGER_MS = 1000;

/**
 * One call on a server, of any shape. Its stream and its handler end separately: a cancelled call's
 * handler may run on, and a finished handler's replies may still be leaving.
 */
export class ServerCall implements ServerStreamEvents, PumpTarget {
  areHeadersSent = false;

  readonly #host: CallHost;
  readonly #stream: ServerStream;
  readonly #route: Route;
  readonly #context: CallContext;
  readonly #info: CallInfo | undefined;
  #timer: Timer | undefined;
  /** Where the call's application code runs: a scope of its own, and later the one that its interceptors set up. */
  #scope: AsyncScope = freshScope();
  /** What the call itself counts for, until both its stream and its handler have ended. */
  readonly #cost: number;
  #openHalves = 1;
  /** The size of the latest request, which counts here if the handler outlasts the stream. */
  #requestBytes = 0;
  #outlastingBytes = 0;
  #replyRoom: ReplyRoom | undefined;
  #hasReplied = false;
  #interception: Interception | undefined;
  /** An interceptor has given up on the handler, which counts as running until it ends. */
  #isAbandoned = false;

  #handler: 'unstarted' | 'awaiting-request' | 'awaiting-room' | 'running' | 'done' = 'unstarted';
  /** Why nothing more can be sent, once that is so. */
  #outcome: Status | undefined;
  #reader: MessageReader<unknown> | undefined;
  #pump: MessagePump | undefined;
  /** For a method that takes one request. */
  #request: unknown;
  #hasRequest = false;
  #lent: ReadableBuffer | undefined;
  #isHalfClosed = false;
  /** What the handler has sent, until it has passed the hooks, which must not run inside `sendHeaders`. */
  #heldHeaders: Metadata | undefined;

  constructor(host: CallHost, stream: ServerStream, head: CallHead, route: Route) {
    this.#host = host;
    this.#stream = stream;
    this.#route = route;
    this.#context = new CallContext(this, route.method, head, host.settings.compression);
    const { emit, owner } = host.hub;
    if (emit !== undefined) {
      this.#info = { id: nextId(), owner, path: head.path, isKnownMethod: route.isKnownMethod, connection: host.info };
      emit({ type: 'call-start', call: this.#info });
    }
    this.#cost = CALL_BYTES + head.metadata.byteLength;
    const objection = host.account.addCall(this.#cost) ?? host.refusal;
    if (objection !== undefined) this.#fail(objection);
    else if (head.timeoutMs !== undefined) this.#watchDeadline(head.timeoutMs);
  }

  get peer(): Peer {
    return this.#host.info.peer;
  }

  get isOver(): boolean {
    return this.#outcome !== undefined;
  }

  start(): void {
    const { interceptors } = this.#host.settings;
    this.#openHalves++;
    if (interceptors.length === 0) {
      this.#proceed();
      return;
    }
    const interception = new Interception(interceptors, this.#context, () => {
      this.#scope = captureScope();
      this.#proceed();
    });
    this.#interception = interception;
    this.#scope.runInAsyncScope(
      interception.run,
      interception,
      () => this.#conclude(OK),
      (error) => this.#conclude(this.#statusOf(error)),
    );
  }

  onMessage(buffer: ReadableBuffer, wasCompressed: boolean): void {
    const { method, borrowMessages } = this.#route;
    this.#requestBytes = buffer.remaining;
    let message: unknown;
    try {
      message = decodeReceived(buffer, method.requestCodec, borrowMessages);
    } catch (error) {
      this.#undecodable(error);
      return;
    }
    this.#receive(message, borrowMessages ? buffer : undefined, wasCompressed);
  }

  onObject(object: unknown, codec: Codec, size = 0): void {
    this.#requestBytes = size;
    let message: unknown;
    try {
      message = adoptObject(object, codec, this.#route.method.requestCodec);
    } catch (error) {
      this.#undecodable(error);
      return;
    }
    this.#receive(message, undefined, false);
  }

  onHalfClose(): void {
    this.#isHalfClosed = true;
    if (this.#reader !== undefined) this.#reader.end(OK);
    else if (this.#handler === 'awaiting-request') this.#invokeWithRequest();
  }

  onWritable(): void {
    this.#pump?.resume();
  }

  onReplyRoom(): void {
    if (this.#outcome === undefined) this.#scope.runInAsyncScope(this.#runHandler, this);
  }

  onNoReplyRoom(status: Status): void {
    this.#fail(status);
  }

  onClose(status: Status): void {
    this.#interrupt(status);
    this.#timer?.cancel();
    if (this.#info !== undefined) {
      const { bytesSent, bytesReceived } = this.#stream;
      this.#host.hub.emit?.({ type: 'call-end', call: this.#info, status, bytesSent, bytesReceived });
    }
    this.#endHalf();
    this.#host.onCallClosed(this);
  }

  sendHeaders(): void {
    this.areHeadersSent = true;
    this.#heldHeaders = this.#context.copyHeaders();
    if (this.#interception?.chain.hasHooks) defer(() => this.#sendHeldHeaders());
    else this.#sendHeldHeaders();
  }

  /** Sends one reply. */
  write(reply: unknown): boolean {
    if (this.#outcome !== undefined) return false;
    let message = reply;
    try {
      if (!this.areHeadersSent || this.#heldHeaders !== undefined) this.#sendHeaders();
      if (this.#interception !== undefined) message = this.#interception.chain.passResponse(reply);
    } catch (error) {
      this.#fail(this.#statusOf(error));
      return false;
    }
    try {
      const hasRoom = this.#stream.write(message, this.#route.method.responseCodec, this.#context.compressReplies);
      if (!this.#hasReplied) this.#noteFirstReply();
      if (this.#info !== undefined) this.#observeMessage('message-sent', false);
      return hasRoom;
    } catch (error) {
      this.#unsendable(error);
      return false;
    }
  }

  onPumpDone(): void {
    this.#handlerEnded(false, undefined);
  }

  onPumpError(error: unknown): void {
    this.#handlerEnded(true, error);
  }

  #noteFirstReply(): void {
    this.#hasReplied = true;
    this.#route.forecast.observe(this.#stream.bytesSent);
    this.#replyRoom?.release();
  }

  #endHalf(): void {
    if (--this.#openHalves === 0) this.#host.account.calls.add(-this.#cost);
  }

  #sendHeldHeaders(): void {
    try {
      if (this.#heldHeaders !== undefined && this.#outcome === undefined) this.#sendHeaders();
    } catch (error) {
      this.#fail(this.#statusOf(error));
    }
  }

  /** Throws what an interceptor's hook throws. */
  #sendHeaders(): void {
    this.areHeadersSent = true;
    const headers = this.#heldHeaders ?? this.#context.copyHeaders();
    this.#heldHeaders = undefined;
    this.#interception?.chain.passHeaders(headers);
    this.#stream.sendHeaders(headers, this.#context.compression);
  }

  #watchDeadline(timeoutMs: number): void {
    if (timeoutMs <= 0) {
      this.#fail(DEADLINE_PASSED);
      return;
    }
    this.#timer = new Timer(timeoutMs, () => {
      this.#timer = new Timer(LINGER_MS, () => this.#stream.cancel(DEADLINE_PASSED));
      this.#fail(DEADLINE_PASSED);
    });
  }

  /** What follows the interceptors: get the request, or a reader for them, to the handler. */
  #proceed(): void {
    this.#handler = 'awaiting-request';
    if (this.#outcome !== undefined) {
      this.#handlerEnded(false, undefined);
    } else if (this.#route.method.requestStream) {
      this.#reader = new MessageReader(this.#interception?.sourceFor(this.#stream) ?? this.#stream);
      if (this.#isHalfClosed) this.#reader.end(OK);
      this.#request = this.#reader;
      this.#invoke();
    } else if (this.#isHalfClosed) {
      this.#invokeWithRequest();
    } else {
      // The second is asked for only in order to refuse it.
      this.#stream.request(2);
    }
  }

  #receive(received: unknown, lent: ReadableBuffer | undefined, wasCompressed: boolean): void {
    if (this.#info !== undefined) this.#observeMessage('message-received', wasCompressed);
    this.#context.wasRequestCompressed = wasCompressed;
    let message = received;
    try {
      const chain = this.#interception?.chain;
      if (chain?.hasHooks) message = this.#scope.runInAsyncScope(chain.passRequest, chain, received);
    } catch (error) {
      lent?.release();
      this.#fail(this.#statusOf(error));
      return;
    }
    if (this.#reader !== undefined) {
      this.#reader.push(message, lent);
    } else if (this.#hasRequest) {
      lent?.release();
      this.#fail(wrongCount('several', 'request'));
    } else {
      this.#request = message;
      this.#hasRequest = true;
      this.#lent = lent;
    }
  }

  #invokeWithRequest(): void {
    if (this.#hasRequest) this.#invoke();
    else this.#fail(wrongCount('none', 'request'));
  }

  #invoke(): void {
    this.#replyRoom = ReplyRoom.request(this.#host.account, this.#route.forecast, this);
    if (this.#replyRoom?.isAwaited) this.#handler = 'awaiting-room';
    else this.#scope.runInAsyncScope(this.#runHandler, this);
  }

  #runHandler(): void {
    const input = this.#request;
    this.#request = undefined;
    this.#handler = 'running';
    try {
      const result = this.#route.handle(input as never, this.#context);
      if (!isPromiseLike(result)) {
        this.#answer(result);
        return;
      }
      result.then(
        (value) => this.#answer(value),
        (error) => this.#handlerEnded(true, error),
      );
    } catch (error) {
      this.#handlerEnded(true, error);
    }
  }

  #answer(result: unknown): void {
    if (!this.#route.method.responseStream) {
      this.write(result);
      this.#handlerEnded(false, undefined);
      return;
    }
    try {
      if (!isIterable(result)) throw new TypeError('This method streams its replies: make its handler a generator');
      this.#pump = new MessagePump(result, this);
    } catch (error) {
      this.#handlerEnded(true, error);
      return;
    }
    if (this.#outcome === undefined) this.#pump.resume();
    else this.#pump.stop();
  }

  #handlerEnded(threw: boolean, error: unknown): void {
    if (this.#handler === 'done') return;
    this.#handler = 'done';
    this.#request = undefined;
    this.#replyRoom?.release();
    if (this.#outlastingBytes > 0) this.#host.account.admitted.add(-this.#outlastingBytes);
    this.#lent?.release();
    this.#lent = undefined;
    this.#reader?.discard();
    if (threw) this.#interception?.reject(error);
    else this.#interception?.settle(this.#outcome ?? OK);
    if (this.#interception === undefined || this.#isAbandoned) this.#conclude(threw ? this.#statusOf(error) : OK);
  }

  /** The handler, or else the outermost interceptor, has returned. */
  #conclude(status: Status): void {
    if (this.#handler !== 'unstarted' && this.#handler !== 'done') {
      this.#isAbandoned = true;
      this.#fail(status);
      return;
    }
    // A read that the handler left behind may have been answered while the interceptors finished.
    this.#reader?.discard();
    if (this.#outcome === undefined) {
      this.#outcome = status;
      this.#reader?.end(HANDLER_RETURNED);
      this.#close(status);
    }
    this.#endHalf();
    this.#host.onHandlerDone();
  }

  /** Ends the call on the library's account, over the handler's head. */
  #fail(status: Status): void {
    if (this.#outcome !== undefined) return;
    this.#interrupt(status);
    this.#close(status);
  }

  #close(status: Status): void {
    let sent: Status;
    try {
      // Without headers, a client is free to retry, so they go ahead of a bare status only if they say something.
      if (this.areHeadersSent ? this.#heldHeaders !== undefined : this.#context.hasHeaders) this.#sendHeaders();
      sent = this.#context.withTrailers(status);
    } catch (error) {
      sent = this.#statusOf(error);
    }
    this.#stream.close(sent);
  }

  /** Tells the handler that the call is over, unless it was the handler that ended it. */
  #interrupt(status: Status): void {
    if (this.#outcome !== undefined) return;
    this.#outcome = status;
    this.#replyRoom?.release();
    if (this.#handler === 'running') {
      this.#outlastingBytes = this.#requestBytes;
      this.#host.account.admitted.add(this.#outlastingBytes);
    }
    // Abort listeners are application code, and this may be inside the application's `server.close()`.
    this.#scope.runInAsyncScope(defer, undefined, () => {
      this.#context.abort(status);
      this.#reader?.end(status);
      this.#pump?.stop();
      if (this.#handler === 'awaiting-request' || this.#handler === 'awaiting-room')
        this.#handlerEnded(false, undefined);
    });
  }

  #undecodable(error: unknown): void {
    this.#fail(toStatus(error, Code.INTERNAL, 'the request could not be decoded'));
  }

  /** The codec's own message may quote the reply, so only the operator gets it. */
  #unsendable(error: unknown): void {
    const message = 'the reply could not be encoded; the server has the details';
    this.#fail(this.#statusOf(error, { code: Code.INTERNAL, message }));
  }

  /** The status for something that application code threw. What is unexpected goes to the error hook. */
  #statusOf(error: unknown, unexpected = HANDLER_FAILED): Status {
    if (error instanceof StatusError) return toStatus(error, error.code, '');
    const followsSignal = this.#outcome !== undefined && (error as Error | undefined)?.name === 'AbortError';
    if (followsSignal) return unexpected;
    const report = (cause: unknown): void => this.#host.settings.onError(cause, this.#context);
    this.#scope.runInAsyncScope(() => guarded('onError', report, error));
    return unexpected;
  }

  #observeMessage(type: 'message-sent' | 'message-received', compressed: boolean): void {
    this.#host.hub.emit?.({ type, call: this.#info as CallInfo, connection: this.#host.info, compressed });
  }
}

function isPromiseLike(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';
}
