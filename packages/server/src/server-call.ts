import {
  bytesCodec,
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
  decodeReceived,
  defer,
  freshScope,
  guarded,
  type MemoryAccount,
  nextId,
  type ObserverHub,
  Timer,
  toStatus,
} from '@switchyard/core/internal';
import { CallMemory } from './call-memory.js';
import { CallContext } from './context.js';
import { InterceptedRun } from './intercepted-run.js';
import type { ServerSettings } from './options.js';
import type { Route } from './router.js';
import type { Outlet, Run, ServedCall } from './run.js';

/** What a call needs of its connection. */
export interface CallHost {
  readonly settings: ServerSettings;
  readonly hub: ObserverHub;
  readonly info: ConnectionInfo;
  readonly account: MemoryAccount;
  /** Set if the connection is to take no calls. */
  readonly refusal: Status | undefined;
  /** A call that was started has no application code running any more. */
  onRunFinished(): void;
  onCallClosed(call: ServerCall): void;
}

const DEADLINE_PASSED: Status = { code: Code.DEADLINE_EXCEEDED, message: 'the deadline passed' };
const HANDLER_FAILED: Status = { code: Code.UNKNOWN, message: 'the handler failed; the server has the details' };
/** The codec's own message may quote the reply, so only the operator gets it. */
const UNENCODABLE: Status = {
  code: Code.INTERNAL,
  message: 'the reply could not be encoded; the server has the details',
};
/** How long a late status may wait behind replies that the client does not read. */
const LINGER_MS = 1000;

/**
 * The stream of one call on a server, of any shape:
 *
 *     open --(the run finishes, or the library fails the call)--> ending --(the status has left)--> closed
 *       '----(the client cancels, or the connection is lost)----------------------------------------^
 *
 * Its `Run` has a lifetime of its own: a cancelled call's handler may run on, and a finished handler's replies may
 * still be leaving. Headers go from `unsent` to `sent`, and are `held` in between while they pass the hooks.
 */
export class ServerCall implements ServerStreamEvents, ServedCall, Outlet {
  readonly context: CallContext;
  readonly memory: CallMemory;
  scope: AsyncScope = freshScope();
  outcome: Status | undefined;
  headers: 'unsent' | 'held' | 'sent' = 'unsent';

  readonly #host: CallHost;
  readonly #stream: ServerStream;
  readonly #route: Route;
  readonly #unreadableCode: Code;
  readonly #info: CallInfo | undefined;
  #state: 'open' | 'ending' | 'closed' = 'open';
  /** From `start` until the run has finished. */
  #run: Run | undefined;
  #timer: Timer | undefined;
  #isHalfClosed = false;

  constructor(host: CallHost, stream: ServerStream, head: CallHead, route: Route) {
    this.#host = host;
    this.#stream = stream;
    this.#route = route;
    this.#unreadableCode = head.terms?.unreadableCode ?? Code.INTERNAL;
    this.context = new CallContext(this, route.method, head, host.settings.compression);
    this.memory = new CallMemory(host.account, route.forecast, head.metadata);
    const { emit, owner } = host.hub;
    if (emit !== undefined) {
      this.#info = { id: nextId(), owner, path: head.path, isKnownMethod: route.isKnownMethod, connection: host.info };
      emit({ type: 'call-start', call: this.#info });
    }
    const objection = this.memory.charge() ?? host.refusal;
    if (objection !== undefined) this.fail(objection);
    else if (head.timeoutMs !== undefined) this.#watchDeadline(head.timeoutMs);
  }

  get peer(): Peer {
    return this.#host.info.peer;
  }

  get keepsBytes(): boolean {
    return this.#route.codecs.requestCodec === bytesCodec && !this.#route.borrowMessages;
  }

  /** Without headers, a client is free to retry, so they go ahead of a bare status only if they say something. */
  get areHeadersDue(): boolean {
    return this.headers === 'unsent' ? CallContext.hasHeaders(this.context) : this.headers === 'held';
  }

  start(): void {
    const route = this.#route;
    this.#run = route.interceptors.length === 0 ? route.createRun(this, this) : new InterceptedRun(this, route);
    this.#run.start(this.#isHalfClosed);
  }

  onMessage(buffer: ReadableBuffer, wasCompressed: boolean): void {
    const { codecs, borrowMessages } = this.#route;
    const heapBefore = this.memory.onDecoding(buffer.remaining);
    let message: unknown;
    try {
      message = decodeReceived(buffer, codecs.requestCodec, borrowMessages);
    } catch (error) {
      this.fail(undecodable(error, this.#unreadableCode));
      return;
    }
    if (heapBefore !== undefined) this.memory.onDecoded(heapBefore);
    this.#receive(message, borrowMessages ? buffer : undefined, wasCompressed);
  }

  onObject(object: unknown, codec: Codec, size = 0): void {
    this.memory.requestBytes = size;
    let message: unknown;
    try {
      message = adoptObject(object, codec, this.#route.codecs.requestCodec);
    } catch (error) {
      this.fail(undecodable(error, this.#unreadableCode));
      return;
    }
    this.#receive(message, undefined, false);
  }

  onHalfClose(): void {
    this.#isHalfClosed = true;
    this.#run?.onHalfClose();
  }

  onWritable(): void {
    this.#run?.onWritable();
  }

  onClose(status: Status): void {
    if (this.#state === 'open') this.#interrupt(status);
    this.#state = 'closed';
    this.#timer?.cancel();
    if (this.#info !== undefined) {
      const { bytesSent, bytesReceived } = this.#stream;
      this.#host.hub.emit?.({ type: 'call-end', call: this.#info, status, bytesSent, bytesReceived });
    }
    if (this.#run === undefined) this.memory.discharge();
    this.#host.onCallClosed(this);
  }

  request(count: number): void {
    this.memory.forgetRequest();
    this.#stream.request(count);
  }

  /** Sends the context's headers, by way of the hooks if there are any. */
  flushHeaders(): void {
    if (this.#run instanceof InterceptedRun) this.#run.flushHeaders();
    else this.sendHeaders(this.holdHeaders());
  }

  /** The headers as they are now. Later changes to the context's do not travel. */
  holdHeaders(): Metadata {
    this.headers = 'held';
    return CallContext.copyHeaders(this.context);
  }

  sendHeaders(headers: Metadata): void {
    this.headers = 'sent';
    this.#stream.sendHeaders(headers, this.context.compression);
  }

  write(reply: unknown, compress: boolean = this.context.compressReplies): boolean {
    if (this.headers === 'unsent' && this.#state === 'open') this.sendHeaders(this.holdHeaders());
    if (this.#state !== 'open') return false;
    try {
      const hasRoom = this.#stream.write(reply, this.#route.codecs.responseCodec, compress);
      this.memory.onReply(this.#stream);
      if (this.#info !== undefined) this.#observeMessage('message-sent', false);
      return hasRoom;
    } catch (error) {
      this.fail(this.statusOf(error, UNENCODABLE));
      return false;
    }
  }

  finish(status: Status): void {
    if (this.#state === 'open') {
      this.outcome = status;
      this.#end(status);
    }
    this.#run = undefined;
    this.memory.onRunFinished();
    if (this.#state === 'closed') this.memory.discharge();
    this.#host.onRunFinished();
  }

  finishThrowing(error: unknown): void {
    this.finish(this.statusOf(error));
  }

  fail(status: Status): void {
    if (this.#state !== 'open') return;
    this.#interrupt(status);
    this.#end(status);
  }

  statusOf(error: unknown, unexpected = HANDLER_FAILED): Status {
    if (error instanceof StatusError) return toStatus(error, error.code, '');
    const followsSignal = this.#state !== 'open' && (error as Error | undefined)?.name === 'AbortError';
    if (followsSignal) return unexpected;
    const report = (cause: unknown): void => this.#host.settings.onError(cause, this.context);
    this.scope.runInAsyncScope(() => guarded('onError', report, error));
    return unexpected;
  }

  #watchDeadline(timeoutMs: number): void {
    if (timeoutMs <= 0) {
      this.fail(DEADLINE_PASSED);
      return;
    }
    this.#timer = new Timer(timeoutMs, () => {
      this.#timer = new Timer(LINGER_MS, () => this.#stream.cancel(DEADLINE_PASSED));
      this.fail(DEADLINE_PASSED);
    });
  }

  #receive(message: unknown, lent: ReadableBuffer | undefined, wasCompressed: boolean): void {
    if (this.#info !== undefined) this.#observeMessage('message-received', wasCompressed);
    this.context.wasRequestCompressed = wasCompressed;
    // Only a run asks for requests, and its finish closes the stream.
    (this.#run as Run).onRequest(message, lent);
  }

  /** Sends the status, after the headers if those are due. */
  #end(status: Status): void {
    this.#state = 'ending';
    let sent: Status;
    try {
      const areDue = this.areHeadersDue;
      if (areDue && this.#run instanceof InterceptedRun) this.#run.passHeaders();
      else if (areDue) this.flushHeaders();
      sent = CallContext.withTrailers(this.context, status);
    } catch (error) {
      sent = this.statusOf(error);
    }
    this.#stream.close(sent);
  }

  /** Tells the application that the call has ended without its asking. */
  #interrupt(status: Status): void {
    this.outcome = status;
    this.memory.onInterrupted(this.#run !== undefined);
    // Abort listeners are application code, and this may be inside the application's `server.close()`.
    this.scope.runInAsyncScope(defer, undefined, () => {
      CallContext.abort(this.context, status);
      this.#run?.onInterrupted(status);
    });
  }

  #observeMessage(type: 'message-sent' | 'message-received', compressed: boolean): void {
    this.#host.hub.emit?.({ type, call: this.#info as CallInfo, connection: this.#host.info, compressed });
  }
}

function undecodable(error: unknown, code: Code): Status {
  return toStatus(error, code, 'the request could not be decoded');
}
